"""ITU-R P.452-18: clear-air loss between stations on the ground, for interference."""

from geosharing.propagation.p452.conditions import Conditions
from geosharing.propagation.p452.path import p452_loss

__all__ = ["Conditions", "p452_loss"]
