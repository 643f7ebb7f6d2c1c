"""The one error that users are meant to read."""

from pvdesigner.base.notices import Notice


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the remedy.

    ``key`` is the project key at fault, such as ``plot.depth_m``, if there is one. Plain text
    serves as the ``reason`` unless a caller must tell this error from others, or needs its parts.
    """

    def __init__(self, reason: Notice | str, key: str | None = None) -> None:
        given = reason if isinstance(reason, Notice) else Notice("bad-input", reason)
        self.notice = Notice(given.code, given.fact, given.remedy, key or given.key)
        super().__init__(f"{self.key}: {reason}" if self.key else str(reason))

    @property
    def code(self) -> str:
        return self.notice.code

    @property
    def key(self) -> str | None:
        return self.notice.key

    @property
    def reason(self) -> Notice:
        """The message without the key."""
        return self.notice

    def within(self, place: object) -> "InputError":
        """Return the error with a file's name before its message."""
        located = InputError(f"{place}: {self}")
        located.notice = Notice(self.code, str(located), key=self.key)
        return located
