"""ITU-R P.452-18: clear-air loss between stations on the ground.

The kernels use the Recommendation's symbols and units: distances in km, heights in m, slopes in
m/km, angles in mrad and frequencies in GHz.
"""

from geosharing.propagation.p452.conditions import Conditions
from geosharing.propagation.p452.path import PathLoss, p452_loss

__all__ = ["Conditions", "PathLoss", "p452_loss"]
