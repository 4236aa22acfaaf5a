"""Where the data shipped with the package lies."""

from pathlib import Path

DATA = Path(__file__).parent / "data"
COUNTRIES = DATA / "countries.gpkg"
DEMO = DATA / "demo"
