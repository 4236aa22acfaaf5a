"""A result's map."""
