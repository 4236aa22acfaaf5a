"""Rasters that hold something else than heights: radar images, masks, shaded relief."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.messages import Message, phrase
from geosharing.runtime import journal
from geosharing.terrain.clutter import CLASS_HEIGHTS_M
from geosharing.terrain.raster_files import NOT_HEIGHTS, stem_of
from geosharing.terrain.tiles import Tile

# TanDEM-X's layers, and what GIS programs derive. These words also occur in the names of places.
_COMPANION = re.compile(
    r"(.+)[_. -](amp|am2|com|cov|lsm|rlm|src|err|error|mask|qa|hs|shade|slope|aspect|intensity"
    r"|amplitude|coherence|density|roughness|ortho|chm|ndsm)"
)
_HEIGHTS_ENDING = re.compile(r"[_. -](dem|dsm|dtm|elev|elevation|height|hgt)$")
_NEVER_HEIGHTS = re.compile(r"[_. -](amp|am2|amplitude|coherence|intensity)$", re.IGNORECASE)
# Lit from 45° up, as is usual, level ground is a grey of 180 out of 255.
_LEVEL_GREYS, _SUNLIT_GREY = (150, 200), 215


def without_companions(tiles: list[Tile], named: Sequence[Path]) -> list[Tile]:
    """Leave out `x_AMP` and its like beside `x_DEM` or `x`, unless the user `named` that file."""
    stems = [stem_of(tile.name).lower() for tile in tiles]
    products = {*stems, *(_HEIGHTS_ENDING.sub("", stem) for stem in stems)}
    kept, left_out = [], []
    for tile, stem in zip(tiles, stems, strict=True):
        companion = _COMPANION.fullmatch(stem)
        is_named = tile.file in named and tile.file.suffix.lower() != ".zip"
        if companion and companion[1] in products and not is_named:
            left_out.append(tile.name)
        else:
            kept.append(tile)
    if left_out:
        journal.note(
            "terrain-layers-left-out",
            "Left out of the terrain, as other layers of a product whose heights are there: "
            "{files}.",
            files=left_out,
        )
    return kept


def refuse_other_layer(tile: Tile, values: Floats) -> None:
    """For a raster that states no unit, of which the user has stated none either."""
    stem = stem_of(tile.name)
    if NOT_HEIGHTS.search(stem) or _NEVER_HEIGHTS.search(stem):
        raise _not_heights(tile, phrase("its name is that of a mask or an image"))
    if not tile.holds_bytes or not (known := values[~np.isnan(values)]).size:
        return
    present = set(np.flatnonzero(np.bincount(known.astype(int))).tolist())
    if len(present) > 2 and present <= set(CLASS_HEIGHTS_M["worldcover"]):
        raise _not_heights(tile, phrase("its values are those of land-cover classes"))
    if _LEVEL_GREYS[0] < np.median(known) < _LEVEL_GREYS[1] and max(present) > _SUNLIT_GREY:
        raise _not_heights(tile, phrase("its values are the greys of a shaded relief"))
    journal.warn_of_all(_bytes_as_heights, [tile.name])


def _not_heights(tile: Tile, clue: Message) -> InputError:
    return InputError(
        "terrain-not-heights",
        "{path}: it does not seem to hold heights, since {clue}. Give the elevation raster in its "
        "place. If it does hold heights, give their unit with {--terrain-unit}.",
        path=tile.file,
        clue=clue,
    )


def _bytes_as_heights(names: set[str]) -> Message:
    return Message(
        "terrain-of-bytes",
        "{files}: the values are stored from 0 to 255, as in pictures and masks, and were read as "
        "metres. If they are heights, confirm their unit with {--terrain-unit}.",
        "warning",
        files=sorted(names),
    )
