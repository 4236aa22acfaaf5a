import re
import runpy
from pathlib import Path

import pytest

import geosharing
from geosharing import validation
from geosharing.options import STUDIES
from support.scenes import EXAMPLES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def test_the_validation_page_is_what_the_command_writes():
    assert text_of("validation.md") == validation.page()


def test_the_option_reference_is_what_the_script_writes():
    assert (
        text_of("options.md") == runpy.run_path(ROOT / "scripts" / "option_reference.py")["page"]()
    )


def test_the_layer_reference_is_what_the_script_writes():
    assert text_of("layers.md") == runpy.run_path(ROOT / "scripts" / "layer_reference.py")["page"]()


def test_every_public_name_is_named_and_every_study_has_an_example():
    functions = {study.replace("-", "_") for study in STUDIES}
    for name in set(geosharing.__all__) - functions - {"__version__"}:
        assert f"`{name}" in text_of("running.md") and getattr(geosharing, name)
    examples = "".join(path.read_text(encoding="utf-8") for path in EXAMPLES.glob("*.toml"))
    assert set(re.findall(r'^study = "(.*)"', examples, re.M)) == set(STUDIES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
