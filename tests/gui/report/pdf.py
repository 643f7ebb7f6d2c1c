"""Read a report with Poppler, which shares nothing with the code that wrote it."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")


class Pdf:
    def __init__(self, path):
        self.path = path
        self.pages = self._extract("-layout").replace("\xa0", " ").split("\f")[:-1]
        self.lines = [" ".join(line.split()) for page in self.pages for line in page.splitlines()]
        self.text = " ".join(filter(None, self.lines))

    def _extract(self, mode):
        words = ["pdftotext", mode, "-enc", "UTF-8", self.path, "-"]
        return subprocess.run(words, capture_output=True, check=True).stdout.decode()

    def _attached(self):
        saved = Path(self.path).with_suffix(".attached")
        subprocess.run(["pdfdetach", "-save", "1", "-o", saved, self.path], capture_output=True)
        return saved.read_text("utf-8") if saved.exists() else ""

    @property
    def pages_before_plans(self):
        return next(n for n, it in enumerate(self.pages) if re.match(r"\s*\w +String plan", it))

    def cells(self, label):
        """Return the numbers on the first line that holds only this label and numbers."""
        pattern = re.compile(re.escape(label) + r"((?: -?[\d,.]+)+)")
        return next(filter(None, map(pattern.fullmatch, self.lines)))[1].split()

    def front_rows(self):
        start = max(n for n, line in enumerate(self.lines) if line[2:] == "Designs on the front")
        return [line.split() for line in self.lines[start:] if re.fullmatch(r"[-\d,. ]+", line)]

    def for_the_client(self):
        """Return the text up to the part on reproducing the report."""
        return self.text.rpartition("Reproducing this report")[0]

    def command(self):
        """Return the words that a shell would make of the printed command."""
        attached = self._attached()
        lines = (attached or self._extract("-raw")).splitlines()
        start = next(n for n, line in enumerate(lines) if line.startswith("pvdesigner report"))
        mark = "^" if sys.platform == "win32" else "\\"
        end = next(n for n in range(start, len(lines)) if not lines[n].endswith(mark))
        end = len(lines) if attached else end
        line = "\n".join(lines[start : end + 1]).replace(mark + "\n", "")
        if sys.platform == "win32":  # There, a backslash escapes only a quote.
            line = re.sub(r"""\\(?!")|'""", r"\\\g<0>", re.sub(r"\^(.)", r"\1", line))
        return shlex.split(line)

    def word_boxes(self):
        """Yield each word with its left, top, right and bottom in points."""
        for word in ElementTree.fromstring(self._extract("-bbox")).findall(".//{*}word"):
            yield word.text, *(float(word.get(key)) for key in ("xMin", "yMin", "xMax", "yMax"))


def assert_rounds_to(printed, exact):
    """Each printed figure is the exact one, rounded to as many decimals as it shows."""
    assert len(printed) == len(exact)
    for cell, value in zip(printed, exact, strict=True):
        half_step = 0.5 * 10.0 ** -len(cell.partition(".")[2])
        assert float(cell.replace(",", "")) == pytest.approx(float(value), abs=half_step * 1.001)
