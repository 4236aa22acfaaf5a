"""Small studies that once gave a wrong verdict. Each folder's check.toml asks it another way."""

import shutil
from pathlib import Path

import geosharing

CASES = Path(__file__).parents[1] / "cases" / "verdicts"
_OUTSIDE = "../../../data"  # how their files name the outside test data


def case_folder(name, tmp_path, shared_data=None):
    """A copy of the case. One that has terrain or antenna files needs `shared_data`."""
    folder = Path(shutil.copytree(CASES / name, tmp_path / name, dirs_exist_ok=True))
    for path in folder.iterdir() if shared_data else ():
        text = path.read_text("utf-8").replace(_OUTSIDE, shared_data.resolve().as_posix())
        path.write_text(text, "utf-8")
    return folder


def run_case(name, tmp_path, shared_data=None, file="study.toml", **options):
    return geosharing.run(case_folder(name, tmp_path, shared_data) / file, **options)
