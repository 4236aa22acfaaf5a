"""A result against its study's declaration."""

from geosharing.options.layers import Layer, RasterLayer
from geosharing.options.layers.lookup import declared


def undeclared(result):
    """Whatever the result holds, or lacks, that the declaration does not say."""
    known = declared(result.study)
    layers = {each.name: each for each in known if isinstance(each, Layer)}
    rasters = {each.name: each for each in known if isinstance(each, RasterLayer)}
    found = [f"layer {name}" for name in result.layers if name not in layers]
    for name, raster in result.rasters.items():
        if name not in rasters or not raster.unit.startswith(rasters[name].unit):
            found.append(f"raster {name}")
    for name in result.layers.keys() & layers.keys():
        layer, table = layers[name], result.layers[name]
        held = [column for column in table.columns if column != "geometry"]
        wanted = [each.name for each in layer.columns if not each.only or each.name in held]
        if (held[: len(wanted)] if layer.more_columns else held) != wanted:
            found.append(f"columns of {name}: {sorted(set(held) ^ set(wanted)) or 'their order'}")
    return found
