"""Spectrum-sharing studies on GIS layers and real terrain."""
