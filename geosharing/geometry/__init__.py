"""The WGS84 Earth, look angles, map grids and outlines."""
