"""The least cut in power, or the least move, that meets the limits."""
