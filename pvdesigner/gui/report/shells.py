"""Quote a command for this system's shell, in lines that can be pasted."""

import re
import shlex
import subprocess
import sys
from collections.abc import Iterator, Sequence
from itertools import islice

SHELL = "the Windows Command Prompt" if sys.platform == "win32" else "a POSIX shell"

_SPECIAL_TO_CMD = re.compile(r'[\^"&|<>()%]')
# cmd.exe takes a continued line's first character literally, so only a plain one may come first.
_BREAK_IN_CMD = re.compile(r'(?<=[^^])[^\s^"&|<>()%]')


def shell_lines(words: Sequence[str], width: int) -> list[str]:
    """Return lines of at most ``width`` characters for ``SHELL``."""
    return (cmd_lines if sys.platform == "win32" else posix_lines)(words, width)


def cmd_lines(words: Sequence[str], width: int) -> list[str]:
    """Quote for the program, and then hide every special character from cmd.exe with a caret.

    The quotes are hidden too, since a line cannot be continued between quotes.
    """
    rest, lines = _SPECIAL_TO_CMD.sub(r"^\g<0>", subprocess.list2cmdline(words)), []
    while len(rest) > width or _columns(rest) > width:
        breaks = [it.start() for it in islice(_BREAK_IN_CMD.finditer(rest), width)]
        if not breaks:
            break
        fitting = [place for place in breaks if _columns(rest[:place]) < width]
        at_words = [place for place in fitting if rest[place - 1] == " "]
        at_options = [place for place in at_words if rest[place] == "-"]
        place = (at_options or at_words or fitting or breaks[:1])[-1]
        lines.append(rest[:place] + "^")
        rest = rest[place:]
    return [*lines, rest]


def posix_lines(words: Sequence[str], width: int) -> list[str]:
    lines = [""]
    for place, word in enumerate(words):
        first, *rest = _pieces(word, width - 2)
        value = words[place + 1 : place + 2] if word.startswith("-") else ()
        needed = _columns(shlex.join([word, *value]))
        if not lines[-1]:
            lines[-1] = first
        elif _columns(f"{lines[-1]} {first}") > width - 2 or (
            value and _columns(lines[-1]) + 1 + needed > width - 2
        ):
            lines[-1] += " \\"
            lines.append(first)
        else:
            lines[-1] += f" {first}"
        for piece in rest:  # With no space before the backslash, the shell joins them again.
            lines[-1] += "\\"
            lines.append(piece)
    return lines


def _pieces(word: str, width: int) -> Iterator[str]:
    piece = ""
    for character in word:
        if _columns(shlex.quote(piece + character)) > width - len("--set "):
            yield shlex.quote(piece)
            piece = ""
        piece += character
    yield shlex.quote(piece)


def _columns(text: str) -> int:
    """Count characters twice from where the wide scripts begin."""
    return len(text) + sum(character >= "\u1100" for character in text)
