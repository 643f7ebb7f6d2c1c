"""A remark for the Notes counter."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Note:
    text: str
    key: str | None = None
    """The setting that it links to. A Notice's own key, or one in the text, serves as well."""
    alarm: bool = False
    """It is a sign of a mistake, so it comes first and colours the counter."""
    action: str = ""
    act: Callable[[], object] | None = field(default=None, compare=False)
    """What the link called ``action`` does."""


class Notes:
    """Notes by their source. Each source replaces its own."""

    def __init__(self) -> None:
        self._by_source: dict[str, list[Note]] = {}

    def replace(self, source: str, notes: Iterable[Note | str]) -> bool:
        """Return True if that changed anything. Empty texts are left out."""
        given = (Note(note) if isinstance(note, str) else note for note in notes)
        new = [note for note in given if note.text]
        changed = new != self._by_source.get(source, [])
        self._by_source[source] = new
        return changed

    def listed(self) -> list[Note]:
        return [note for notes in self._by_source.values() for note in notes]
