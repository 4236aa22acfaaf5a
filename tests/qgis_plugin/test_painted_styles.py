"""A style, as QGIS paints it."""

import geopandas
import shapely

from geosharing import Result
from geosharing.io.output.qgis_styles import styled_layers
from geosharing.options.layers import looks


def test_an_excess_is_painted_over_compliant_points_and_alone_is_labelled(in_qgis):
    name = "Côte d'Ivoire \\ {margin_db:+.1f}"
    cases = [(name, "strict", "exceeded", -4.26), (name, "mild", "exceeded", -1.0)]
    cases += [(f"Land {k}", "mild", "compliant", 3.0) for k in range(17)]
    columns = "administration", "limit", "verdict", "margin_db"
    rows = [dict(zip(columns, each, strict=True)) for each in cases]
    verdicts = geopandas.GeoDataFrame(rows, geometry=[shapely.Point(0, 0)] * len(rows), crs=4326)
    [style] = styled_layers(Result({"verdicts": verdicts}, study="border-check"))
    assert in_qgis("maps.painted", style.qml, rows) == [[f"{name}: margin −4.3 dB"], looks.RED]
