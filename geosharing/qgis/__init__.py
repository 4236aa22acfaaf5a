"""Installing and packaging the QGIS plugin."""
