import pandas as pd

import geosharing
from support.scenes import EXAMPLES

RED = "#c62828"


def test_a_result_shows_its_verdict_table_and_warnings_with_names_as_text():
    name = "<b>Tinée</b> & co"
    haps = pd.read_csv(EXAMPLES / "platform-near-border.csv").assign(name=name)
    result = geosharing.border_check(haps=haps, limit="m1456-cochannel", neighbour="Italy")
    result.warnings.append(f"{name} is low.")
    html = result._repr_html_()
    escaped = "&lt;b&gt;Tinée&lt;/b&gt; &amp; co"
    assert "<strong>Exceeded in" in html and RED in html and "<b>" not in html
    assert f"<td>{escaped}</td>" in html and f"{escaped} is low." in html
    assert f"<td>{result.layers['verdicts'].margin_db[0]:.2f}</td>" in html


def test_a_long_table_is_cut_and_says_how_long_it_is():
    curve = pd.DataFrame({"distance_km": range(231)})
    html = geosharing.Result({"curve": curve}, headline="curve")._repr_html_()
    assert html.count("<tr") < 25 and "231 rows" in html and RED not in html


def test_a_result_without_a_main_table_shows_its_findings():
    html = geosharing.Result({}, summary=["A map."])._repr_html_()
    assert "A map." in html and "<table" not in html
