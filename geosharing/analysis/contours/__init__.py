"""Coordination distances by azimuth, and exclusion zones."""
