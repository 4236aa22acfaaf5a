"""How a study is run, and the files that it leaves."""

from collections.abc import Container
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from geosharing.errors import InputError, one_of
from geosharing.io.output.atomic import check_target
from geosharing.messages import Keyword
from geosharing.options import LANGUAGES
from geosharing.result import Result

_SUFFIXES = {
    "out": (".gpkg",),
    "report": (".html", ".htm"),
    "plot": (".png", ".svg", ".pdf"),
    "csv": (".csv",),
}


@dataclass(frozen=True)
class Delivery:
    """None of this changes a study's numbers."""

    out: str | PathLike[str] | None = None
    overwrite: bool = False
    report: str | PathLike[str] | None = None
    plot: str | PathLike[str] | None = None
    csv: str | PathLike[str] | None = None
    language: str = "en"
    resume: bool = False
    scheduler: str | None = None
    sender: str | None = None
    addressee: str | None = None
    reference: str | None = None

    def check(self, inputs: Container[Path]) -> None:
        """Refuse now what would fail after a long study, or would destroy one of its inputs."""
        if self.resume and self.out is None:
            raise InputError(
                "resume-needs-out",
                "{--resume} continues the run that was to write a result. Give its {--out}.",
            )
        if self.language not in LANGUAGES:
            raise InputError(
                "language-unknown",
                "{--language} is {language!r}; it must be {known}.",
                language=self.language,
                known=one_of(LANGUAGES),
            )
        for name, suffixes in _SUFFIXES.items():
            if (path := getattr(self, name)) is None:
                continue
            if Path(path).suffix.lower() not in suffixes:
                raise InputError(
                    "output-suffix",
                    "{path}: end the name given for {option} with {suffixes}.",
                    path=path,
                    option=Keyword(name),
                    suffixes=one_of(suffixes),
                )
            if Path(path).expanduser().resolve() in inputs:
                raise InputError(
                    "output-is-input",
                    "{path}: the study reads this file. Give {option} another name.",
                    path=path,
                    option=Keyword(name),
                )
            check_target(Path(path).expanduser(), self.overwrite)

    def write(self, result: Result) -> None:
        if self.out is not None:
            result.save(self.out, self.overwrite)
        if self.csv is not None:
            from geosharing.io.output.csv_export import write_csv

            table = result.layers[result.headline or next(iter(result.layers))]
            write_csv(table, Path(self.csv).expanduser(), self.overwrite)
        if self.report is not None:
            from geosharing.report import write_report  # matplotlib is slow to import

            write_report(
                result,
                self.report,
                language=self.language,
                overwrite=self.overwrite,
                sender=self.sender,
                addressee=self.addressee,
                reference=self.reference,
            )
        if self.plot is not None:
            from geosharing.report import write_plot

            write_plot(result, self.plot, language=self.language, overwrite=self.overwrite)
