"""Path losses: arrays in, arrays out."""
