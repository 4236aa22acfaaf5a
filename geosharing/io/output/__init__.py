"""Writing results: the GeoPackage with its styles, and CSV."""
