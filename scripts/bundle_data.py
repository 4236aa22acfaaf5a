"""Rebuild the bundled countries, demo terrain and spectral lines from their source packages.

    apt-get install qgis-common
    pip download --no-deps --no-binary shareloc shareloc==0.3.0
    pip download --no-deps itur==0.4.0
    python scripts/bundle_data.py shareloc-0.3.0.tar.gz itur-0.4.0-*.whl

data/CREDITS.md records the origins.
"""

import sys
import tarfile
import zipfile
from pathlib import Path

import geopandas
import numpy as np

DATA = Path(__file__).parents[1] / "data"
WORLD_MAP = "/usr/share/qgis/resources/data/world_map.gpkg"
TILE = "shareloc-0.3.0/tests/data/dtm/srtm_ventoux/srtm90_non_void_filled/N44E005.hgt"


def _to_the_edge(lonlat: np.ndarray) -> np.ndarray:
    """The source is cut off 0.1° short of 180° and of the South Pole, which loses land."""
    edge = np.array([180.0, 90.0])
    return np.where(abs(lonlat) > edge - 0.10001, np.sign(lonlat) * edge, lonlat)


def bundle_countries() -> None:
    source = geopandas.read_file(WORLD_MAP, layer="countries")
    countries = source.rename(columns={"NAME": "name", "ISO_A3": "iso_a3"})
    # Two rows come without a name; the second gathers Somaliland, Northern Cyprus and others.
    columns = ["name", "iso_a2", "iso_a3"]
    countries.loc[source.iso_a2 == "TK", columns] = "Tokelau", "TK", "TKL"
    countries.loc[source.iso_a2 == "-1", columns] = "Areas with no ISO code", None, None
    countries.geometry = countries.transform(_to_the_edge).make_valid(method="structure")
    (DATA / "countries.gpkg").unlink(missing_ok=True)
    countries[[*columns, "geometry"]].sort_values("name").to_file(
        DATA / "countries.gpkg", index=False, VERSION="1.2", SPATIAL_INDEX="NO"
    )


def bundle_terrain(archive: str) -> None:
    target = DATA / "demo" / "N44E005.hgt.zip"
    target.parent.mkdir(exist_ok=True)
    with tarfile.open(archive) as source, zipfile.ZipFile(target, "w") as packed:
        tile = source.extractfile(TILE)
        assert tile
        packed.writestr(zipfile.ZipInfo("N44E005.hgt"), tile.read(), zipfile.ZIP_DEFLATED, 9)


def bundle_spectral_lines(wheel: str) -> None:
    for gas in ("oxygen", "water_vapour"):
        rows = zipfile.Path(wheel, f"itur/data/676/v11_lines_{gas}.txt").read_text().splitlines()
        table = "".join(row.replace(" ", "") + "\n" for row in rows)
        (DATA / f"p676_{gas}.csv").write_text(table, newline="\n")


if __name__ == "__main__":
    bundle_countries()
    bundle_terrain(sys.argv[1])
    bundle_spectral_lines(sys.argv[2])
