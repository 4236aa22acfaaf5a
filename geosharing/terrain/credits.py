"""Whom to credit for a tile."""

from geosharing import bundled
from geosharing.messages import Message
from geosharing.terrain import copernicus
from geosharing.terrain.tiles import Tile


def credit_for(tile: Tile) -> Message | None:
    """For the tiles whose origin is known. They are all in metres."""
    if tile.file.resolve().is_relative_to(bundled.DEMO.resolve()):
        return Message(
            "srtm-credit",
            "Terrain: NASA Shuttle Radar Topography Mission (public domain).",
            "credit",
        )
    return copernicus.credit_for(tile)
