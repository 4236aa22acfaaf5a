"""Result layers that several studies share."""
