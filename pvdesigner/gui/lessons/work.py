"""A student's name, answers and plots, kept on this computer as they are made."""

import base64
import hashlib
import json
import logging
import re
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from pvdesigner.base.atomic import write_atomically
from pvdesigner.base.errors import InputError
from pvdesigner.files.lesson import Lesson, Question

logger = logging.getLogger(__name__)


@dataclass
class Answer:
    text: str = ""
    plots: dict[str, str] = field(default_factory=dict)
    """PNG images in Base64, by their names."""
    caption: str = ""
    """What the window said of the run when the plots were taken."""
    given: str = ""
    """The choice that was made or the number that was typed, where the question takes one."""
    figures: dict[str, str] = field(default_factory=dict)
    """The variables and results of the design that was chosen when the plots were taken."""

    @property
    def is_made(self) -> bool:
        return bool(self.text.strip() or self.given)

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
        keys = [_key(question) for question in lesson.questions]
        self._files = [f"{key}-{keys[:n].count(key)}.json" for n, key in enumerate(keys)]
        self.name = self._known_name = self._read("name.json").text
        self.answers = [self._read(name) for name in self._files]
        self._known = [replace(answer) for answer in self.answers]
        """The answers as they last were on disk. What differs from them is this window's work."""

    @property
    def is_begun(self) -> bool:
        return any(answer.is_made or answer.plots for answer in self.answers)

    def catch_up(self, place: int) -> None:
        """Take in what another window has stored for a question, and lose nothing of either."""
        mine, known = self.answers[place], self._known[place]
        stored = self._known[place] = self._read(self._files[place])
        if mine.text == known.text:
            mine.text = stored.text
        elif stored.text != known.text and stored.text not in mine.text:
            mine.text = f"{stored.text}\n\n{mine.text}"
        if mine.plots == known.plots:
            mine.plots, mine.caption, mine.figures = stored.plots, stored.caption, stored.figures
        if mine.given == known.given:
            mine.given = stored.given
        name = self._read("name.json").text
        self.name, self._known_name = name if self.name == self._known_name else self.name, name

    def save(self, place: int) -> None:
        """Store the name and one answer, or raise InputError."""
        self.catch_up(place)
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
        self._known[place], self._known_name = replace(self.answers[place]), self.name

    def erase(self) -> None:
        self.name, self.answers = "", [Answer() for _ in self.answers]
        self._known_name, self._known = "", [Answer() for _ in self.answers]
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
            figures = {name: str(value) for name, value in answer.figures.items()}
            return Answer(
                str(answer.text), answer.plots, str(answer.caption), str(answer.given), figures
            )
        except FileNotFoundError:
            return Answer()
        except (OSError, ValueError, TypeError, AttributeError) as error:
            logger.warning("Cannot read the answer in %s: %s", self._folder / name, error)
            return Answer()


def _key(question: Question) -> str:
    """An id that is a digest stands for the text that the question had before it was reworded."""
    is_digest = re.fullmatch(r"[0-9a-f]{16}", question.id)
    return question.id if is_digest else _digest(question.id or question.text)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
