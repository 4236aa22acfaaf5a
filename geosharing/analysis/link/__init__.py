"""The link budget: gains, path loss, frequency overlap, and the sums over sources."""
