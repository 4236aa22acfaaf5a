"""A table's rows as stations, completed from presets, or refused with a reason."""
