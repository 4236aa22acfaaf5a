"""Reading station files in tests."""

from geosharing.io.stations.layers import parse_stations, station_table
from geosharing.options.base import option
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from support.journal import warnings_in


class Tables(ReadingOptions):
    transmitters: object = option(None, "", "points")
    receivers: object = option(None, "", "points")
    victim: object = option(None, "", "station")


def written(folder, content, name="stations.csv", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def read(source, model=GroundStation, role="transmitters", check=None, **options):
    """The stations, and the journal of reading them."""
    options = Tables.checked({role: source} | options)
    with journal.recording() as notes:
        return parse_stations(station_table(options, role), role, model, options, check), notes


def said(notes):
    return "\n".join(warnings_in(notes))
