"""What the program has to tell its user: a warning, or the content of an error."""

from typing import Self


class Notice(str):
    """A fact and its remedy. It reads as their text, and nobody parses those words.

    ``code`` names the kind for programs and tests, such as ``weather-changed``. ``fact`` is a full
    sentence that a client may read in a report, so it names no key, option or folder. ``remedy``
    tells the operator what to do. ``key`` is the project key concerned, such as ``plot.depth_m``.
    """

    code: str
    fact: str
    remedy: str
    key: str | None

    def __new__(cls, code: str, fact: str, remedy: str = "", key: str | None = None) -> Self:
        notice = super().__new__(cls, f"{fact} {remedy}".strip())
        notice.code, notice.fact, notice.remedy, notice.key = code, fact, remedy, key
        return notice

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.code, self.fact, self.remedy, self.key)

    def within(self, place: str) -> "Notice":
        """Return the notice with the name of a file or an alternative before its fact."""
        return Notice(self.code, f"{place}: {self.fact}", self.remedy, self.key)
