"""Stations against their neighbours' limits: margins and verdicts."""
