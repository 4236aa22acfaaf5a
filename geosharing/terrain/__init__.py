"""Ground heights from elevation rasters, and what they hide."""
