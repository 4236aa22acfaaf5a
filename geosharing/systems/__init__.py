"""Stations, beam layouts, presets and limits as typed objects."""
