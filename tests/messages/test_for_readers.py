"""Every template, as a report words it: the facts stay, and the advice goes."""

import re
import runpy
import tomllib
from pathlib import Path
from string import Formatter

import pytest

from geosharing.io.output import format_1
from geosharing.messages import Keyword, Message, for_readers
from geosharing.options import LANGUAGES

SCRIPT = runpy.run_path(Path(__file__).parents[2] / "scripts" / "update_catalogues.py")
ADVICE = "Give each an entry in geosharing/messages/for_readers.toml."
OF_OURS = re.compile(r"--|\w_\w|`")  # a flag, a keyword, a column, a layer or a command
VERBS = "add|allow|check|choose|correct|fill|give|install|leave|lengthen|lower|measure|mend|name"
VERBS += "|raise|save|say|set|state|survey|try|use|write"
ORDER = re.compile(rf"(?:[.;:] |, (?:or|and) |\b(?:it|that|wrong|them), )(?:{VERBS})\b", re.I)
# Parts of refusals that stop a study, so that no report holds them.
NEVER_REPORTED = ("cli/", "qgis/", "live/", "options/reading", "terrain/copernicus", "terrain/dem")
NEVER_REPORTED += ("io/catalogue", "io/stations/bad_rows", "io/stations/station_reader")
NEVER_REPORTED += ("propagation/refractivity_maps",)
# Where an error can become the reason for a skipped row, or for a search that failed.
OF_GAPS = ("errors", "io/stations/", "io/parsing/", "io/patterns/", "systems/", "radio/")
OF_GAPS += ("analysis/", "terrain/", "propagation/", "studies/inputs/")
# Values that only the advice needs. The stations say as much as the file that they came from.
OF_ADVICE = {"example", "known", "advice", "origin", "setting"}


def messages():
    for path in sorted(SCRIPT["PACKAGE"].rglob("*.py")):
        folder = path.relative_to(SCRIPT["PACKAGE"]).as_posix()
        for name, call in SCRIPT["calls_in"](path):
            if name == "notice" or not (key := SCRIPT["key_of"](name, call)):
                continue
            said = [getattr(each, "value", None) for each in call.args[2:]]
            is_error = name in ("InputError", "refuse") or "error" in said
            if is_error and not folder.startswith(OF_GAPS):
                continue
            if is_error or key[0] or not folder.startswith(NEVER_REPORTED):
                yield Message(*key, "error" if is_error else "finding")
    yield from (Message(*key) for key in SCRIPT["source_keys"]())


MESSAGES = list(messages())
SAID = [each for each in MESSAGES if each.severity != "error"]


def values_of(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name and name[0] != "-"}


def words_of(template):
    parts = Formatter().parse(template)
    return "".join(text + (name if name and name[0] == "-" else "X") for text, name, _, _ in parts)


@pytest.mark.parametrize("language", LANGUAGES)
def test_nothing_that_a_report_can_say_names_an_option_or_gives_an_order(language):
    assert len(SAID) > 1000
    told = {each: words_of(for_readers.template_of(each, language)) for each in SAID}
    wrong = [m.code or m.template for m, t in told.items() if OF_OURS.search(t) or ORDER.search(t)]
    assert wrong == [], ADVICE


def test_an_error_is_cut_before_its_remedy_in_every_language():
    for error in (each for each in MESSAGES if each.severity == "error"):
        english, *others = (for_readers.template_of(error, each) for each in LANGUAGES)
        assert not ORDER.search(words_of(english)), error.code
        assert all(values_of(each) == values_of(english) for each in others), error.code


def test_a_rewording_keeps_every_value_that_is_a_fact_and_needs_no_other():
    lost = {}
    for each in SAID:
        before, after = values_of(each.template), values_of(for_readers.reworded(each).template)
        assert after <= before, each.code
        if facts := before - after - OF_ADVICE:
            lost[each.code] = facts
    assert lost == {"weight-not-chosen": {"columns"}}  # those that the operator might choose


def test_no_rewording_outlives_its_message():
    keys = {each.code or each.template for each in MESSAGES}
    tables = for_readers.wordings()
    assert [
        k for name in ("messages", "errors", "phrases") for k in tables[name].keys() - keys
    ] == []


def test_no_sentence_of_format_1_keeps_its_advice():
    stored = tomllib.loads(Path(format_1.__file__).with_suffix(".toml").read_text("utf-8"))
    own = format_1.wordings_for_readers()
    sentences = {each for name, table in stored.items() if name != "codes" for each in table}
    assert own.keys() <= sentences
    for sentence in sentences:
        told = own.get(sentence, sentence)
        assert not OF_OURS.search(words_of(told)) and not ORDER.search(words_of(told)), sentence
        assert values_of(told) <= values_of(sentence)


def test_the_operator_keeps_the_advice():
    [warning] = (each for each in SAID if each.code == "sum-exceeded-after-back-off")
    assert warning.text("command").endswith("--together holds the sum to the limits.")
    assert (
        warning.text("report")
        == "Each station complies, as the limits ask, but their sum does not."
    )


def test_an_option_that_is_a_fact_is_named_in_words():
    values = {"a": Keyword("radius_km"), "b": Keyword("set=haps.height_m=2.5")}
    assert Message("new", "{a}, {b}", **values).text("report") == "“Radius, km”, “Height, m: 2.5”"
