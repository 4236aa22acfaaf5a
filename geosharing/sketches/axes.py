"""The azimuths of main beams. A dish's would pass between the even azimuths that are tried."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.compliance.emission_check import pointing_of
from geosharing.analysis.scenario.environment import Environment
from geosharing.arrays import Floats
from geosharing.systems.transmitters import Emitter, Transmitter


def ground_axes_deg(emitters: Sequence[Emitter], environment: Environment) -> Floats:
    """Of the ground transmitters that are pointed."""
    aims = (pointing_of(each, environment) for each in emitters if isinstance(each, Transmitter))
    pointed = (each for each in aims if each.azimuth_deg is not None)
    return (
        np.array([np.max(each.azimuth_deg or 0) + each.beam.squint_deg for each in pointed]) % 360
    )
