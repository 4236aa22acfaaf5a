"""Write docs/layers.md from the studies' declarations: `python scripts/layer_reference.py`."""

from collections import Counter
from pathlib import Path

from geosharing.options import STUDIES
from geosharing.options.layers import Column, Layer, RasterLayer
from geosharing.options.layers.inputs import INPUTS, SKIPPED_ROWS
from geosharing.options.layers.lookup import own_layers

PAGE = Path(__file__).parents[1] / "docs" / "layers.md"
_TYPES = {float: "number", int: "integer", bool: "yes/no", str: "text"}
_SHAPES = {None: "Table", "Point": "Points", "MultiPolygon": "Polygons"}
_OPENING = """# Layers

`python scripts/layer_reference.py` writes this page. It lists what each study's
[result](results.md) holds. A margin below zero is an excess, azimuths count clockwise from true
north, and a cell is empty where nothing arrives or the column does not apply."""


def _row(column: Column) -> str:
    meaning = column.meaning + (f" Only {column.only}." if column.only else "")
    kind = column.unit or _TYPES[column.type]
    return f"| `{column.name}` | {column.heading} | {kind} | {meaning} |"


def _section(layer: Layer | RasterLayer, earlier: list[Layer]) -> list[str]:
    """Columns that an `earlier` layer has listed are not listed again."""
    if isinstance(layer, RasterLayer):
        worse = f"{layer.worse.capitalize()} is worse."
        return [f"### `{layer.name}`", f"Raster, in {layer.unit}. {layer.meaning} {worse}"]
    parts = [f"### `{layer.name}`", f"{_SHAPES.get(layer.geometry, 'Lines')}. {layer.meaning}"]
    if twin := next((each for each in earlier if each.columns == layer.columns), None):
        return [*parts, f"Its columns are those of [`{twin.name}`](#{twin.name})."]
    earlier.append(layer)
    rows = [_row(column) for column in layer.columns]
    if layer.more_columns:
        rows.append(f"| and more | | | {layer.more_columns} |")
    head = ["| Column | Heading | Unit or type | Meaning |", "|---|---|---|---|"]
    return [*parts, "\n".join(head + rows)]


def page() -> str:
    counts = Counter(each for study in STUDIES for each in own_layers(study))
    shared = sorted((each for each in counts if counts[each] > 1), key=lambda each: each.name)
    shared.sort(key=lambda each: each.name.startswith("summed_"))  # after what they sum
    earlier: list[Layer] = []
    parts = [_OPENING, "## Shared layers"]
    for layer in (*shared, SKIPPED_ROWS):
        parts += _section(layer, earlier)
    inputs = ", ".join(f"`{each.name}`" for each in INPUTS)
    parts += [
        "### Inputs",
        "Each table that was given is stored as it was understood, with presets filled in and "
        f"under its option's name: {inputs}. [Inputs](inputs.md) has their columns.",
    ]
    for study in STUDIES:
        parts.append(f"## {study}")
        layers = own_layers(study)
        if links := [f"[`{each.name}`](#{each.name})" for each in layers if each in shared]:
            parts.append(f"Shared: {', '.join(links)}.")
        for layer in (each for each in layers if each not in shared):
            parts += _section(layer, earlier)
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
