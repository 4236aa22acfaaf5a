"""Ground that cannot be real earns no loss: what a raster must pass before it may shield."""
