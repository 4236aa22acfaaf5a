"""Limits on power flux density, and which of them applies to whom."""
