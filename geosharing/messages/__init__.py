"""All that geosharing says, as data. The text is made last, for one reader in one language."""

from geosharing.messages.message import Country, Keyword, Message, Severity, phrase, verbatim

__all__ = ["Country", "Keyword", "Message", "Severity", "phrase", "verbatim"]
