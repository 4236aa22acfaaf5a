"""A register as a layer of stations, and what the user needs to see to get there."""
