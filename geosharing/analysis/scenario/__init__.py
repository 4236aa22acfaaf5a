"""The setting of one study: its ground and atmosphere, and the places that it looks at."""
