"""The budget that `coverage` and `plan` share, against free space worked out here."""

import numpy as np
import pytest

from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.scenario.extents import plane_amid, points_in
from geosharing.analysis.service.downlinks import downlinks, terminal_sites
from geosharing.options.common import PathOptions, SourceOptions
from geosharing.options.service import ServiceOptions
from geosharing.studies.inputs.premises import read_premises
from geosharing.studies.inputs.service import read_service
from geosharing.studies.inputs.stations import read_scenario
from support.scenes import at, away, table

HOME = 5.0, 44.0
MAST = {"pattern": "isotropic", "height_m": 10, "bandwidth_mhz": 20, "power_dbw": 0, "aclr_db": 40}
DISH = {"pattern": "s465", "gain_dbi": 35, "height_m": 10, "noise_temperature_k": 500, "acs_db": 40}


class Options(PathOptions, ServiceOptions, SourceOptions):
    pass


def free_space_db(km, mhz):
    return 20 * np.log10(4 * np.pi * km * 1e3 * mhz * 1e6 / 299_792_458)


def test_each_transmitter_adds_by_the_side_lobe_that_faces_it():
    options = Options(
        transmitters=table(
            at(*away(*HOME, 0, 2), frequency_mhz=3500, **MAST),
            at(*away(*HOME, 10, 4), frequency_mhz=3500, **MAST),
        ),
        interferers=table(at(*away(*HOME, 180, 1), frequency_mhz=3520, **MAST)),
        premises=table(at(*HOME)),
        receiver=table(DISH),
        propagation="free-space",
        no_gases=True,
    )
    environment, own = read_scenario(options)
    service = read_service(options, environment, own)
    premises, _ = read_premises(options, environment, own)
    plane = plane_amid(premises)
    paths = paths_to_area(environment, plane, points_in(plane, premises), [*own, *service.foreign])
    sites = terminal_sites(premises, service.terminal, paths.ground)
    links = downlinks(service, service.origins(paths), sites)

    signal_dbw = 35 - free_space_db(np.array([2, 4]), 3500)
    assert links.signal_dbw[:, 0] == pytest.approx(signal_dbw, abs=0.06)
    # S.465: 32 − 25 log 10° = 7 dBi, and −10 dBi behind. The ACIR is 37 dB.
    own_dbw, foreign_dbw = 7 - free_space_db(4, 3500), -10 - free_space_db(1, 3520) - 36.99
    added_w = links.interference_w(0)[:, 0]
    assert added_w[0] == 0
    assert 10 * np.log10(added_w[1:]) == pytest.approx([own_dbw, foreign_dbw], abs=0.06)
    whole_dbw = 10 * np.log10(links.received_w(1)[[0, 2], 0])
    assert whole_dbw == pytest.approx([7 - free_space_db(2, 3500), foreign_dbw + 36.99], abs=0.06)
    unwanted_w = 1.380649e-23 * 500 * 20e6 + 10 ** (own_dbw / 10) + 10 ** (foreign_dbw / 10)
    expected_db = signal_dbw[0] - 10 * np.log10(unwanted_w)
    assert links.reception.c_over_n_plus_i_db == pytest.approx([expected_db], abs=0.02)
