import inspect
import json
import os
import signal
import subprocess
import sys

import pytest

import geosharing
from geosharing.options import STUDIES
from support.scenes import COMMAND, EXAMPLES, command

HAPS = EXAMPLES / "platforms.csv"


def test_the_three_doors_give_the_same_verdicts(tmp_path):
    (tmp_path / "study.toml").write_text(
        f"study = 'border-check'\nhaps = '{HAPS}'\nneighbour = 'Italy'\nout = 'toml.gpkg'\n"
    )
    by_flags = json.loads(
        command("border-check", "--haps", HAPS, "--neighbour", "Italy", "--json").stdout
    )
    by_file = command("run", tmp_path / "study.toml")
    margin_db = (
        geosharing.border_check(haps=HAPS, neighbour="Italy").layers["verdicts"].margin_db[0]
    )
    assert by_flags["verdicts"][0]["margin_db"] == pytest.approx(margin_db)
    assert f"{margin_db:.2f}" in by_file.stdout and (tmp_path / "toml.gpkg").exists()


@pytest.mark.parametrize(("limit", "status"), [("m1456-cochannel", 0), ("rr-5.388b", 3)])
def test_an_excess_sets_the_exit_status_when_asked(limit, status):
    words = "border-check", "--haps", HAPS, "--neighbour", "Italy", "--limit", limit
    assert command(*words, "--fail-on-excess").returncode == status


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("pfd-map", "give --haps or --transmitters"),
        ("pfd-map --haps absent.csv", "absent.csv: there is no such file"),
        (
            "pfd-map --haps bad.csv",
            "bad.csv, row 2 (Huesca): altitude_km is 220; it must be between 10 and 100",
        ),
        ("pfd-map --haps bad.csv --radius-km far", "--radius-km is 'far'; it must be a number"),
        ("pfd-map --haps good.csv --resolution-m 1 --radius-km 500", "Raise --resolution-m"),
        ("pfd-map --haps good.csv --report r.doc", "--report with .html"),
        ("border-check --haps good.csv --limit m1456-cochanel", "did you mean m1456-cochannel"),
        ("pfd-map --haps good.csv --terrain=", "--terrain is empty"),
        ("pfd-map --haps good.csv --colour red", "No such option"),
    ],
)
def test_bad_input_gets_status_2_one_message_and_no_file(words, said, tmp_path):
    for name, altitude_km in (("good", 22), ("bad", 220)):
        (tmp_path / f"{name}.csv").write_text(
            f"name,lon,lat,preset,altitude_km\nHuesca,0,42,m1456-cdma,{altitude_km}\n"
        )
    done = command(*words.split(), "--out", "r.gpkg", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr and "Traceback" not in done.stderr
    assert {each.suffix for each in tmp_path.iterdir()} == {".csv"}


def test_an_error_names_an_option_as_each_door_does():
    with pytest.raises(geosharing.InputError) as refusal:
        geosharing.pfd_map(haps=HAPS, radius_km="far")
    assert str(refusal.value) == "radius_km is 'far'; it must be a number."
    for door, name in (("", "--radius-km"), ("qgis", "“Radius, km”")):
        environment = os.environ | {"GEOSHARING_DOOR": door, "PYTHONUTF8": "1"}
        done = command("pfd-map", "--haps", HAPS, "--radius-km", "far", env=environment)
        assert done.stderr == f"Error: {name} is 'far'; it must be a number.\n"


def test_warnings_come_after_the_notes_and_name_flags():
    words = "border-check", "--haps", HAPS, "--neighbour", "Italy", "--radius-km", "60"
    lines = command(*words).stdout.splitlines()
    said = [line for line in lines if line.startswith(("Note: ", "Warning: "))]
    assert said[0].startswith("Note: ") and "Note: No terrain was given" in "".join(said)
    assert said[-1].startswith("Warning: The search was clipped by --radius-km")
    record = json.loads(command(*words, "--json").stdout)
    [clipped] = [each for each in record["messages"] if each["code"] == "search-clipped"]
    assert clipped["severity"] == "warning" and clipped["text"] in record["warnings"]
    assert sorted(line.partition(": ")[2] for line in said) == sorted(record["warnings"])


def test_ctrl_c_ends_the_run_cleanly(tmp_path):
    words = (
        "pfd-map",
        "--haps",
        HAPS,
        "--resolution-m",
        "25",
        "--out",
        tmp_path / "r.gpkg",
        "--progress",
        "json",
    )
    with subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE, text=True) as child:
        next(line for line in child.stderr if "Mapping the pfd" in line)
        child.send_signal(signal.SIGINT)
        rest = child.stderr.read()
    assert child.returncode == 130 and "Interrupted" in rest and "Traceback" not in rest
    assert not list(tmp_path.iterdir())


def test_help_lists_every_study_without_importing_numpy():
    code = "import sys; from geosharing.cli.main import commands\n"
    code += "commands(['--help'], standalone_mode=False); print('numpy' in sys.modules)"
    shown = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert shown.endswith("False\n") and all(study in shown for study in STUDIES)


def test_listings_mark_what_is_unconfirmed():
    lines = {
        line.split()[0]: line.split()
        for name in ("presets", "limits")
        for line in command(name).stdout.splitlines()
    }
    assert "unconfirmed" in lines["f1609-haps-28ghz"] and "unconfirmed" in lines["rr-5.530a"]
    assert "confirmed" in lines["sf1486-terminal"] and "confirmed" in lines["rr-5.430a"]


def test_a_function_has_its_studys_options_and_refuses_others():
    assert {"haps", "limit", "borders", "out"} <= set(
        inspect.signature(geosharing.border_check).parameters
    )
    with pytest.raises(geosharing.InputError, match="did you mean radius_km"):
        geosharing.pfd_map(haps=HAPS, radius=5)


def test_the_demo_goes_from_exceeded_to_compliant_and_leaves_its_files(tmp_path):
    done = command("demo", cwd=tmp_path)
    folder = tmp_path / "geosharing-demo"
    assert done.returncode == 0, done.stderr
    before, after = (
        geosharing.open_result(folder / f"{name}.gpkg") for name in ("border-check", "back-off")
    )
    assert before.layers["verdicts"].loc[0, ["administration", "verdict"]].tolist() == [
        "Italy",
        "exceeded",
    ]
    assert after.layers["verdicts"].compliant.all() and "of the power" in done.stdout
    suffixes = sorted(each.suffix for each in folder.iterdir())
    assert suffixes == [".gpkg"] * 9 + [".html"] * 3 + [".png"] * 6
    plan, coverage = (
        geosharing.open_result(folder / f"{name}.gpkg").layers for name in ("plan", "coverage")
    )
    assert plan["receivers"].compliant.all() and plan["plan"].protection_cost[0] > 0
    assert coverage["premises"].served.equals(plan["premises"].served)
    for name in ("coordination-contour", "terrain-contour"):
        assert not geosharing.open_result(folder / f"{name}.gpkg").layers["contours"].clipped.any()
    again = command("demo", cwd=tmp_path)
    assert again.returncode == 2 and "--overwrite" in again.stderr
