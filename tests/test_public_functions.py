"""The functions that Python programs call: their signatures, docstrings and keywords."""

import doctest
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import geosharing
from geosharing import api
from geosharing.options import STUDIES, declaration
from support.scenes import EXAMPLES

ROOT = EXAMPLES.parent
HAPS = EXAMPLES / "platforms.csv"
FUNCTIONS = {study.replace("-", "_"): study for study in STUDIES}
WITHOUT_EXAMPLE = {"__version__", "Message", "PathLoss"}


def run_examples(name):
    """The docstring's examples, which must exist and give what they show."""
    found = doctest.DocTestParser().get_doctest(
        inspect.getdoc(getattr(geosharing, name)), {}, name, None, None
    )
    failed, tried = doctest.DocTestRunner(verbose=False).run(found)
    assert tried and not failed


def test_the_functions_are_what_the_script_writes():
    # In a new process, where no test has registered a propagation model.
    script = ROOT / "scripts" / "study_functions.py"
    done = subprocess.run([sys.executable, script, "--check"], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_importing_the_package_imports_nothing_slow():
    code = "import sys, geosharing; print({'numpy', 'pandas', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_signature_shows_the_real_defaults():
    parameters = inspect.signature(geosharing.exclusion_zone).parameters
    shown = {name: parameters[name].default for name in ("time_percent", "terrain", "language")}
    assert shown == {"time_percent": 20, "terrain": [], "language": "en"}
    assert parameters["receivers"].default is inspect.Parameter.empty
    assert parameters["propagation"].annotation == str | None
    assert {"out", "overwrite", "report", "plot", "csv", "resume", "scheduler"} < set(parameters)


def test_defaults_are_the_options_that_were_not_given():
    """A default that is spelled out was given; None was not."""
    result = geosharing.fleet(centre_lon=10, centre_lat=47, columns=11, rows=1, spacing_km=None)
    given = set(result.options) - set(result.defaults)
    assert given == {"centre_lon", "centre_lat", "columns", "rows"}
    assert result.options["spacing_km"] == 50


def test_one_value_does_for_a_list_and_a_dataframe_for_a_file():
    one = geosharing.border_check(haps=pd.read_csv(HAPS), neighbour="Italy")
    listed = geosharing.border_check(haps=HAPS, neighbour=["Italy"])
    pd.testing.assert_frame_equal(one.headline_table(), listed.headline_table())


def test_a_misspelt_or_missing_keyword_is_an_input_error():
    with pytest.raises(geosharing.InputError, match="did you mean neighbour"):
        geosharing.border_check(haps=HAPS, neighbor="Italy")
    with pytest.raises(geosharing.InputError, match="interferer is missing"):
        geosharing.exclusion_zone(receivers=EXAMPLES / "vsats.csv")


def test_a_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(geosharing.pfd_map)) is geosharing.pfd_map


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_studys_example_makes_the_call_that_its_study_file_does(name, monkeypatch):
    """The study files themselves are run by the tests of the reports."""
    calls = []

    def resolved(value):
        if isinstance(value, list):
            return [resolved(each) for each in value]
        is_path = isinstance(value, str | Path) and Path(value).exists()
        return Path(value).resolve() if is_path else value

    def note_the_call(study, values, *_):
        options = declaration(study).checked(values)
        calls.append((study, {key: resolved(value) for key, value in options}))
        return geosharing.Result({}, summary=["Done."])

    monkeypatch.setattr(api, "run_study", note_the_call)
    monkeypatch.chdir(ROOT)
    run_examples(name)
    geosharing.run(EXAMPLES / f"{FUNCTIONS[name]}.toml")
    assert calls[0] == calls[1]


@pytest.mark.parametrize("name", sorted({*geosharing.__all__} - {*FUNCTIONS, *WITHOUT_EXAMPLE}))
def test_the_other_examples_run_and_give_what_they_show(name, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    run_examples(name)
