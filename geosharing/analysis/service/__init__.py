"""The wanted link: what a network's terminals receive, and what interferes with it."""
