"""Planning: the sites, powers and channels that serve the most premises and harm nobody."""
