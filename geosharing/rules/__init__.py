"""The rules that stations must keep to, and which of them applies to whom."""
