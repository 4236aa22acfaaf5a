"""Satellites into fixed links: the geostationary arc, and constellations."""
