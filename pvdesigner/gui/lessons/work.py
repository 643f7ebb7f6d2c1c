"""A student's name, answers and plots, kept on this computer as they are made."""

import base64
import hashlib
import json
import logging
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson_file import Lesson

logger = logging.getLogger(__name__)


@dataclass
class Answer:
    text: str = ""
    plots: dict[str, str] = field(default_factory=dict)
    """PNG images in Base64, by their names."""
    caption: str = ""
    """What the window said of the run when the plots were taken."""

    def attach(self, images: dict[str, bytes], caption: str) -> None:
        self.plots = {name: base64.b64encode(png).decode() for name, png in images.items()}
        self.caption = caption

    def images(self) -> dict[str, bytes]:
        return {name: base64.b64decode(text) for name, text in self.plots.items()}


class Work:
    """One file an answer, named after its question, so that a lesson's author may add others."""

    def __init__(self, lesson: Lesson, folder: Path) -> None:
        self.lesson = lesson
        self._folder = folder / _digest(lesson.title)
        texts = [question.text for question in lesson.questions]
        self._files = [f"{_digest(t)}-{texts[:n].count(t)}.json" for n, t in enumerate(texts)]
        self.name = self._read("name.json").text
        self.answers = [self._read(name) for name in self._files]

    @property
    def is_begun(self) -> bool:
        return any(answer.text or answer.plots for answer in self.answers)

    def save(self, place: int) -> None:
        """Store the name and one answer, or raise InputError."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            write_atomically(self._folder / "name.json", json.dumps({"text": self.name}))
            answer = json.dumps(asdict(self.answers[place]))
            write_atomically(self._folder / self._files[place], answer)
        except (OSError, InputError) as error:
            logger.warning("Cannot keep the answers: %s", error)
            raise InputError(
                f"Your answers cannot be kept in {self._folder.parent}. Save the worksheet as a "
                "PDF before you leave this lesson."
            ) from None

    def erase(self) -> None:
        self.name, self.answers = "", [Answer() for _ in self.answers]
        try:
            for path in self._folder.glob("*.json"):
                path.unlink()
        except OSError as error:
            raise InputError(
                f"The stored answers cannot be erased: {error.strerror}. Delete {self._folder}."
            ) from None

    def _read(self, name: str) -> Answer:
        try:
            answer = Answer(**json.loads((self._folder / name).read_bytes()))
            answer.images()
            return Answer(str(answer.text), answer.plots, str(answer.caption))
        except FileNotFoundError:
            return Answer()
        except (OSError, ValueError, TypeError, AttributeError) as error:
            logger.warning("Cannot read the answer in %s: %s", self._folder / name, error)
            return Answer()


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
