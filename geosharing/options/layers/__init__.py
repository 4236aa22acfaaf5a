"""What each study's result holds: its layers and rasters, with their columns, units and looks.

A study lists its own in `LAYERS`, beside its options; those that several share are here. The
tables that it builds, the GeoPackage's styles and descriptions, the report and docs/layers.md all
follow from that list.
"""

from geosharing.options.layers.columns import Column, integer, number, text, yes_no
from geosharing.options.layers.labels import Label
from geosharing.options.layers.layer import Layer, Listing, RasterLayer
from geosharing.options.layers.looks import Category, Depth, Look

__all__ = [
    "Category",
    "Column",
    "Depth",
    "Label",
    "Layer",
    "Listing",
    "Look",
    "RasterLayer",
    "integer",
    "number",
    "text",
    "yes_no",
]
