"""Options of every study that reads stations."""

from typing import Any

from geosharing.options.base import StudyOptions, option


class ReadingOptions(StudyOptions):
    presets: Any = option(None, "A TOML file of your own presets.", "file", advanced=True)
