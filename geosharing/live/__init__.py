"""The engine's side of the live panel in QGIS: answers to draw, and cells to edit."""
