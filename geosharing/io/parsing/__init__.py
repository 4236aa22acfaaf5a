"""Headers, numbers, units and coordinates, as people type them."""
