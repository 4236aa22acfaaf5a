"""Reading users' layers and writing results."""
