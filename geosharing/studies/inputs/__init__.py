"""A study's options turned into stations, ground and limits, once, at its start."""
