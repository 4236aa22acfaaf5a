"""What the forms ask first, and the presets and limits that they list."""

import pytest

from geosharing.cli.listings import description
from geosharing.io import catalogue, offers
from geosharing.options import STUDIES, declaration
from geosharing.studies.inputs.stations import can_receive, can_transmit
from geosharing.systems.ground_stations import GroundStation


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_asks_first_for_few_things_and_all_that_it_needs(study):
    options = declaration(study).described()
    assert 1 <= sum(not each.advanced for each in options) <= 7
    assert not [each.name for each in options if each.required and each.advanced]
    assert all(each.offers for each in options if each.type in ("station", "limit"))


def test_the_presets_on_offer_can_play_their_part():
    for kind, check in (("transmitter", can_transmit), ("protected", can_receive)):
        for name in offers.offered()[kind]:
            preset = catalogue.presets()[name]
            values = {key: preset[key] for key in preset.keys() - set(catalogue.PRESET_NOTES)}
            tuned = {"frequency_mhz": 2140, "bandwidth_mhz": 5} | values
            check(GroundStation(name=name, lon=0, lat=0, **tuned))


def test_what_does_not_fit_is_not_offered():
    offered = offers.offered()
    assert "sf1486-vsat-1.8m" in set(offered["protected"]) - set(offered["transmitter"])
    assert "sf1486-terminal" in set(offered["transmitter"]) - set(offered["protected"])
    assert "rr21-gso-4ghz" in set(offered["satellite mask"]) - set(offered["rule"])
    assert "rr-21.3" in set(offered["rule"]) - set(offered["pfd rule"])


def test_no_two_presets_or_limits_share_a_title():
    described = description()
    titles = [each["title"] for each in described["presets"]]
    titles += [(each["title"], each.get("source")) for each in described["rule_titles"].values()]
    assert len(set(titles)) == len(titles)


def test_a_described_preset_holds_what_it_inherits():
    [sector] = [x for x in description()["presets"] if x["name"] == "sf1486-central-sector"]
    # From the omnidirectional station, and from the terminal that it is based on.
    assert (sector["power_dbw"], sector["frequency_mhz"]) == (-1, 3500) and "based_on" not in sector
