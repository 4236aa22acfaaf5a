"""A sender, an addressee and a reference head the report, at every door."""

import re
from html import unescape

import pytest
from click.testing import CliRunner

import geosharing
from geosharing.cli.main import commands

SENDER = "Urząd <b>&</b> {name}\r\nul. Giełdowa 7/9\n"
LINK = {"length_km": 1.2, "fade_margin_db": 14}


@pytest.fixture(autouse=True)
def _no_plots(monkeypatch):
    monkeypatch.setattr("geosharing.report.html.page.plots_for", lambda result: [])


def head_of(path):
    parts = re.findall(r"<dt>([^<]*)</dt><dd[^>]*>([^<]*)</dd>", path.read_text("utf-8"))
    return {caption: unescape(text) for caption, text in parts}


def test_the_letterhead_is_the_users_text_and_changes_no_number(tmp_path):
    path = tmp_path / "r.html"
    headed = geosharing.rain_mask(
        **LINK, report=path, sender=SENDER, addressee="ČTÚ", reference="/7/2026"
    )
    assert head_of(path) == {
        "From": "Urząd <b>&</b> {name}\nul. Giełdowa 7/9",
        "To": "ČTÚ",
        "Reference": "/7/2026",
    }
    bare = geosharing.rain_mask(**LINK, report=path, overwrite=True, sender=" ")
    assert 'id="letterhead"' not in path.read_text("utf-8")
    assert bare.options == headed.options
    assert bare.headline_table().equals(headed.headline_table())


def test_the_commands_and_a_study_file_take_it(tmp_path):
    study = tmp_path / "study.toml"
    study.write_text(
        'study = "rain-mask"\nlength_km = 1.2\nfade_margin_db = 14\nout = "r.gpkg"\n'
        'report = "r.html"\nsender = "UKE"\nreference = 17\n'
    )
    for words, head in (
        (["run", study, "--addressee=CTU"], {"From": "UKE", "To": "CTU", "Reference": "17"}),
        (["report", tmp_path / "r.gpkg", "--language=es", "--sender=-a\nb"], {"De": "-a\nb"}),
    ):
        ran = CliRunner().invoke(commands, [*map(str, words), "--overwrite"])
        assert ran.exit_code == 0, ran.output
        assert head_of(tmp_path / "r.html") == head
