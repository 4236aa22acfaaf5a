"""A report leaves the sender's machine, so it names files without their folders."""

from collections.abc import Callable

from geosharing.io.output.folders import absolute_paths, remover
from geosharing.result import Result


def folder_remover(result: Result) -> Callable[[str], str]:
    """A function that takes the folders of the result's input files out of a text."""
    return remover(absolute_paths([list(result.checksums), result.options]))
