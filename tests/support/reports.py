"""Reading a report as a browser would, and judging its translation."""

import re
from html.parser import HTMLParser

from geosharing.report.language import Words


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.sections, self._section = [], [], {}, None
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href", "srcset")]
        if tag == "section":
            self._section = self.sections[dict(attrs)["id"]] = []

    def handle_endtag(self, tag):
        if tag == "section":
            self._section = None

    def handle_data(self, data):
        if self._section is not None and data.strip():
            self._section.append(data.strip())

    def text(self, section):
        return " ".join(self.sections[section])


def is_translated(english):
    """Also false if a placeholder has swallowed words that were added to the sentence."""
    told = Words("es").told(english)
    runs = re.findall(r"(?=\b((?:[A-Za-z][a-z]* ){3}[a-z]+)\b)", english)
    return not told.lang and not any(run in told.text for run in runs)


def advice(missing, file):
    entries = "\n".join(f'  "{english}" = "..."' for english in sorted(missing))
    return (
        f"Spanish reports would show these in English. In geosharing/report/es/{file}, add an "
        "entry for each, or reword the one that it had; geosharing/report/catalogue.py explains "
        f"the placeholders.\n{entries}"
    )
