"""The link budget and the searches that studies share."""
