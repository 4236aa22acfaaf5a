"""Where the data shipped with the package lies, and where it keeps its own."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel holds the data inside the package. A checkout has it at the top level.
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent / "data"
COUNTRIES = DATA / "countries.gpkg"
DEMO = DATA / "demo"


def cache_folder() -> Path:
    """The user's own cache, for downloaded terrain and interrupted runs."""
    from platformdirs import user_cache_path

    return Path(
        os.environ.get("GEOSHARING_CACHE") or user_cache_path("geosharing", appauthor=False)
    )
