"""Searching a territory or a border line for the point of least margin."""
