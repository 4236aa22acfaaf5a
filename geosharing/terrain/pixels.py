"""A tile's values. Tiles that a study keeps coming back to stay decoded in memory."""

import math
import threading
from collections import OrderedDict

import numpy as np
from rasterio import Affine
from rasterio.windows import Window

from geosharing.arrays import Floats
from geosharing.runtime import keeping
from geosharing.terrain.tiles import Tile, opened

# Marks of "no data" that files often use without declaring them.
_UNDECLARED_VOIDS = (-32768, -32767, -9999, -999, 32767, 65535)
_LARGEST_KEPT_TILE, _MOST_KEPT_PIXELS = 3601**2, 100_000_000
_READS_BEFORE_KEEPING = 4

_lock = threading.Lock()
_reads: dict[tuple[str, bytes], int] = {}
_kept: OrderedDict[tuple[str, bytes], Floats] = OrderedDict()


def read_window(tile: Tile, window: Window, thinning: int = 1) -> tuple[Floats, Affine]:
    """A window's values, which are not to be changed, with NaN for voids; and their transform."""
    shape = math.ceil(window.height / thinning), math.ceil(window.width / thinning)
    whole = _whole(tile) if thinning == 1 else None
    values = _decoded(tile, window, shape) if whole is None else whole[window.toslices()]
    transform = (
        tile.transform
        * Affine.translation(window.col_off, window.row_off)
        * Affine.scale(window.width / shape[1], window.height / shape[0])
    )
    return values, transform


def _whole(tile: Tile) -> Floats | None:
    rows, columns = tile.shape
    if rows * columns > _LARGEST_KEPT_TILE:
        return None
    key = tile.address, tile.versions
    with _lock:
        _reads[key] = _reads.get(key, 0) + 1
        if _reads[key] <= _READS_BEFORE_KEEPING:
            return None
        if keeping.is_on():  # within the workspace's own limit on memory
            return keeping.shared(_all_decoded, tile)
        if key not in _kept:
            _kept[key] = _all_decoded(tile)
        _kept.move_to_end(key)
        while sum(values.size for values in _kept.values()) > _MOST_KEPT_PIXELS:
            del _reads[_kept.popitem(last=False)[0]]
        return _kept[key]


def _all_decoded(tile: Tile) -> Floats:
    return _decoded(tile, Window(0, 0, *tile.shape[::-1]), tile.shape)


def _decoded(tile: Tile, window: Window, shape: tuple[int, int]) -> Floats:
    with opened(tile.file, tile.address) as dataset:
        # Thinning picks pixels rather than averaging them, which would smear undeclared voids.
        raw = dataset.read(1, window=window, out_shape=shape, masked=True)
        scale, offset = dataset.scales[0], dataset.offsets[0]
    with np.errstate(over="ignore"):  # the nodata value of a float64 raster
        values = raw.data.astype(np.float32, copy=False)
    void = np.ma.getmaskarray(raw) | np.isin(values, _UNDECLARED_VOIDS) | ~(abs(values) < 1e30)
    values[void] = np.nan
    return values if (scale, offset) == (1, 0) else values * np.float32(scale) + np.float32(offset)
