"""Finding the declarations of a result's layers."""

from collections.abc import Collection
from functools import cache
from importlib import import_module

from geosharing.messages import phrase
from geosharing.options import STUDIES, declaration
from geosharing.options.layers.inputs import INPUTS, SKIPPED_ROWS
from geosharing.options.layers.layer import Layer, RasterLayer
from geosharing.options.layers.looks import Look


def own_layers(study: str) -> tuple[Layer | RasterLayer, ...]:
    """The `LAYERS` beside the study's options."""
    return import_module(declaration(study).__module__).LAYERS


@cache
def declared(study: str) -> tuple[Layer | RasterLayer, ...]:
    """All that a result of the study may hold, its stored inputs included."""
    options = declaration(study).model_fields
    inputs = [each for each in INPUTS if each.name.removeprefix("input_") in options]
    return *own_layers(study), *inputs, *([SKIPPED_ROWS] if "skip_invalid" in options else [])


def layers_among(study: str, names: Collection[str]) -> dict[str, Layer]:
    """The declarations of these layers, in the order declared.

    In a result built by hand, a layer is taken for the first of that name in any study. One that
    no study knows is left out.
    """
    found: dict[str, Layer] = {}
    for each_study in _own_first(study):
        for each in declared(each_study):
            if isinstance(each, Layer) and each.name in names:
                found.setdefault(each.name, each)
        if len(found) == len(names):  # spares importing the other studies' options
            break
    return found


def drawn_among(study: str, names: Collection[str]) -> list[tuple[Layer, Look]]:
    """Those of the layers that have a look, from the top of the map down."""
    drawn = [(each, each.look) for each in layers_among(study, names).values() if each.look]
    return sorted(drawn, key=lambda pair: pair[1].depth)


def summary_columns(study: str, headline: str | None) -> list[str]:
    """Those of its main layer that a study's summary shows. None stands for all."""
    return layers_among(study, [headline])[headline].summary.split() if headline else []


def raster_named(study: str, name: str) -> RasterLayer:
    """A raster that no study knows is taken as a level, where higher is worse."""
    known = (each for each_study in _own_first(study) for each in own_layers(each_study))
    same = (each for each in known if isinstance(each, RasterLayer) and each.name == name)
    return next(same, RasterLayer(name, phrase("Value"), "", "", "higher"))


def shown_raster(study: str, layers: Collection[str], rasters: Collection[str]) -> str | None:
    """The first, unless a layer shows the same. Two translucent ones would match neither legend."""
    first = next(iter(rasters), None)
    return None if first and raster_named(study, first).gives_way_to in layers else first


def _own_first(study: str) -> list[str]:
    return sorted(STUDIES, key=lambda each: each != study)
