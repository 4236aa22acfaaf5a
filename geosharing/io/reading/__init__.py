"""Making sense of files as people save and type them."""
