"""Values in a raster of tree and building heights that are not heights."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used

from geosharing.errors import InputError
from geosharing.messages import Message
from geosharing.runtime import journal
from geosharing.terrain.heights import Lattice

# GLAD's canopy model runs to 60 m, then has 101 for water, 102 for snow and 103 for no data.
# Other models keep their marks at the top of a byte.
_TALLEST_CANOPY_M = 60.0
_USUAL_CODES = (99, 101, 102, 103, 127, 128, 200, 250, 251, 252, 253, 254, 255)
# Towers are taller than this, but neither forest nor town is so all over a square this wide.
_TALLEST_EXPANSE_M, _EXPANSE_M = 80.0, 300.0
_MOST_CODES = 4


def clear_codes(lattice: Lattice, paths: Sequence[Path]) -> None:
    """Take codes for open ground, in place. Refuse tall expanses that are not of a few codes."""
    heights_m = lattice.values
    tall_m = np.unique(heights_m[heights_m > _TALLEST_CANOPY_M])
    if not tall_m.size:
        return
    codes = tall_m
    if not np.isin(tall_m, _USUAL_CODES).all():
        square = [max(3, count) for count in lattice.nodes_across(_EXPANSE_M)]
        expanse = scipy.ndimage.minimum_filter(
            heights_m > _TALLEST_EXPANSE_M, square, mode="constant"
        )
        codes = np.unique(heights_m[expanse])
        if len(codes) > _MOST_CODES:
            raise InputError(
                "clutter-tall-all-over",
                "{paths}: whole areas have values from {least:g} to {most:g}, which no forest or "
                "town has in metres. The raster must hold metres above the ground: not heights "
                "above sea level, decimetres or percentages.",
                paths=paths,
                least=float(codes[0]),
                most=float(codes[-1]),
            )
        if np.isin(codes, _USUAL_CODES).any():
            codes = np.union1d(codes, np.intersect1d(tall_m, _USUAL_CODES))
    heights_m[np.isin(heights_m, codes)] = 0
    journal.warn_of_all(_codes_cleared, [(p.name, code) for p in paths for code in codes.tolist()])


def _codes_cleared(found: set[tuple[str, float]]) -> Message:
    return Message(
        "clutter-codes",
        "{files}: values of {codes} were taken as codes (for water, snow or no data) and not as "
        "heights in metres. There is no clutter there.",
        "warning",
        files=sorted({name for name, _ in found}),
        codes=[f"{code:g}" for code in sorted({code for _, code in found})],
    )
