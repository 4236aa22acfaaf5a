"""Reading a report as a browser would."""

import re
from html.parser import HTMLParser

from geosharing.io import catalogue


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


def our_names_in(page):
    """The texts with a flag, a keyword, or the name of a limit or preset, bar how to repeat."""
    names = [*catalogue.rules(), *catalogue.sets(), *catalogue.presets()]
    ours = re.compile("|".join([r"--|\w_\w|`", *map(re.escape, names)]))
    texts = (text for name, own in page.sections.items() if name != "repeat" for text in own)
    return list(filter(ours.search, texts))
