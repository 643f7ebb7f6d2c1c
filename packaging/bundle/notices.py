"""Gather the licence of everything that went into the bundle."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path

_COMMON_LICENCES = Path("/usr/share/common-licenses")
_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
# These leave code in the bundle without any of their files being collected.
_ALWAYS = ("pyinstaller", "pyinstaller-hooks-contrib")

_QT = """\
pvdesigner uses Qt and Qt for Python (PySide6 and Shiboken) {version}, copyright The Qt Company Ltd.
and other contributors, under the GNU Lesser General Public License, version 3. That licence, and
the GNU General Public License that it builds on, are at the end of this file.

These libraries are unmodified, and are loaded as separate files from the folders PySide6 and
shiboken6. You may replace them with compatible builds of your own, and reverse engineer the program
to debug such a change. packaging/build_bundle.py in pvdesigner's source builds it anew.

Qt's source:          https://download.qt.io/official_releases/qt/
Qt for Python's:      https://download.qt.io/official_releases/QtForPython/
Other code inside Qt: https://doc.qt.io/qt-6/licenses-used-in-qt.html
"""
_GEOS = """\
Shapely loads GEOS, which is under the GNU Lesser General Public License, version 2.1. That licence
is in Shapely's section. GEOS is unmodified, and is loaded from separate files that you may replace.

GEOS's source: https://libgeos.org/usage/download/
"""
_PVLIB_DATA = """\
These files are distributed with pvlib, and are in the folder pvlib/data.

12839.tm2, 723170TYA.CSV, 703165TY.csv
    Typical years for Miami, Greensboro and Sand Point, from the TMY2 and TMY3 data sets of the
    US National Renewable Energy Laboratory.
LinkeTurbidities.h5
    Monthly Linke turbidity, from the SoDa service (Remund and others, 2003).
"""

Section = tuple[str, str]


def write_notices(target: Path, sources: Iterable[str], root: Path) -> None:
    """Write one text file for the files at ``sources`` and the data under ``root``."""
    collected = {Path(source).resolve() for source in sources if Path(source).is_absolute()}
    system = list(_system_libraries(collected))
    cited = re.findall(r"common-licenses/([\w.-]*\w)", "".join(text for _, text in system))
    general = {"LGPL-3", "GPL-3", *(name for name in cited if (_COMMON_LICENCES / name).is_file())}
    sections = [
        ("Qt and Qt for Python", _QT.format(version=metadata.version("PySide6-Essentials"))),
        ("GEOS", _GEOS),
        *_data(root),
        ("Weather data", _PVLIB_DATA),
        (f"Python {platform.python_version()}", _python_licence()),
        *_distributions(collected),
        *system,
        *((f"Licence text: {name}", _general_licence(name, root)) for name in sorted(general)),
    ]
    lines = ["pvdesigner is bundled with the following work of others.", ""]
    lines += [f"  {title}" for title, _ in sections]
    for title, text in sections:
        lines += ["", "=" * 100, title, "=" * 100, "", text.strip("\n")]
    target.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")


def _data(root: Path) -> Iterator[Section]:
    for path in sorted((root / "data").rglob("*")):
        if path.is_file() and (path.stem == "README" or _LICENCE_NAME.search(path.name)):
            yield f"Data: {path.relative_to(root).as_posix()}", _read(path)


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).is_file():
            return _read(path)
    raise SystemExit(f"Python's LICENSE.txt is not under {sys.base_prefix}. Use another Python.")


def _distributions(collected: set[Path]) -> Iterator[Section]:
    for package in sorted(metadata.distributions(), key=lambda item: item.name.lower()):
        files = [Path(str(file.locate())).resolve() for file in package.files or ()]
        if package.name == "pvdesigner" or (
            package.name not in _ALWAYS and collected.isdisjoint(files)
        ):
            continue
        texts = [
            _read(path)
            for path in files
            if path.suffix not in (".py", ".pyc")
            and (_LICENCE_NAME.search(path.name) or path.parent.name == "licenses")
        ]
        stated = package.metadata.get("License-Expression") or package.metadata.get("License")
        text = "\n\n".join(dict.fromkeys(texts)) or f"Licence: {stated}"
        yield f"{package.name} {package.version}", text


def _system_libraries(collected: set[Path]) -> Iterator[Section]:
    """Yield the libraries that came from the system, with their Debian copyright files."""
    libraries = sorted(
        path
        for path in collected
        if path.is_relative_to("/usr") and ".so" in path.name and "python3" not in str(path)
    )
    owners, unowned = set(), []
    for path in libraries:
        if owner := _debian_owner(path):
            owners.add(owner)
        else:
            unowned.append(path.name)
    for owner in sorted(owners):
        path = Path("/usr/share/doc", owner, "copyright")
        text = _read(path) if path.is_file() else "Its copyright file was not installed."
        yield f"System package {owner}", f"Source code: apt-get source {owner}\n\n{text}"
    if unowned:
        advice = "These came from the system that built the bundle, which holds their licences:"
        yield "Other system libraries", "\n".join([advice, *unowned])


def _debian_owner(path: Path) -> str | None:
    if not shutil.which("dpkg-query"):
        return None
    # A package may list under /lib what is really under /usr/lib.
    pattern = "*" + str(path).removeprefix("/usr")
    found = subprocess.run(["dpkg-query", "--search", pattern], capture_output=True, text=True)
    return found.stdout.partition(":")[0] or None


def _general_licence(name: str, root: Path) -> str:
    own = root / "build" / "licences" / f"{name}.txt"
    for path in (_COMMON_LICENCES / name, own):
        if path.is_file():
            return _read(path)
    raise SystemExit(
        f"Qt's wheels lack the text of the {name} licence, which must go with the bundle. "
        f"Save it from https://www.gnu.org/licenses/ as {own} and build again."
    )
