from geosharing.options.common import FleetOptions


class Options(FleetOptions):
    """Find the out-of-band attenuation that each platform needs (M.1456, Annex 2).

    The limits of recommends 4 and 5 are held against the worst point of the smooth Earth, the
    platform's own country included. The budgets behind those limits are worked out too.
    """
