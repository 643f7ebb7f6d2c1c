"""What a study hands over to have its PDF drawn."""

from typing import Protocol


class Document(Protocol):
    """What a report is about. It can be sent to another process."""

    def compose(self) -> bytes: ...
