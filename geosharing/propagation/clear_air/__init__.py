"""The clear-air method that ITU-R P.452-18 and P.1812-8 share, and its sweep over terrain.

Clauses and equations are numbered as in P.452-18, unless they say otherwise. All that the kernels
do differently for the two is in a `Variant`.

The kernels use the Recommendations' symbols and units: distances in km, heights in m, slopes in
m/km, angles in mrad and frequencies in GHz.
"""
