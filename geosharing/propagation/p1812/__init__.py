"""ITU-R P.1812-8: loss from a station to an area, for wanted signals and border agreements."""

from geosharing.propagation.p1812.path import p1812_loss

__all__ = ["p1812_loss"]
