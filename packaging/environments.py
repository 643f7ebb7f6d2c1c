"""The virtual environments that the scripts in this folder make and keep under .venvs/.

This module must still parse on Python 3.6, so that it can change over to a suitable Python.
"""

import contextlib
import hashlib
import importlib.util
import io
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import pythons

pythons.use_supported()

import tomllib  # noqa: E402  An older Python lacks it, or cannot load the next module.

import system_packages  # noqa: E402

ROOT = Path(__file__).resolve().parent.parent
WINDOWS = sys.platform == "win32"

# With the build tools at hand, a checkout that was moved is linked again without a network.
_BUILD_TOOLS = ["hatchling", "editables"]


class SetupError(Exception):
    """Something could not be installed. The message says what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def run_script(main: Callable[[list[str]], int]) -> None:
    """Run a script's ``main``, turning a failed set-up or Ctrl+C into one message."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # The locale may lack a letter of a folder's name.
        sys.stdout.reconfigure(errors="replace")
    # The libraries are installed without bytecode. If none were kept, every start would be slow.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    try:
        sys.exit(main(sys.argv[1:]))
    except (SetupError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"pvdesigner: {error}")
    except KeyboardInterrupt:
        say("pvdesigner: stopped. Run the same command to start again.")
        sys.exit(130)


def package_name(requirement: str) -> str:
    return re.sub(r"[-_.]+", "-", re.split(r"[^\w.-]", requirement)[0]).lower()


def requirements(*groups: str, root: Path = ROOT) -> list[str]:
    """Return the program's dependencies, with those of the named extras or dependency groups."""
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    project = settings["project"]
    known = {**project["optional-dependencies"], **settings["dependency-groups"]}
    return project["dependencies"] + [item for group in groups for item in known[group]]


class Environment:
    """A virtual environment that holds ``wanted`` and, if ``linked``, the checkout itself.

    A record of what it holds is removed before an install and written after it. A folder without
    that record may hold half a package, so it is made anew.
    """

    def __init__(
        self,
        name: str,
        wanted: Sequence[str],
        *,
        linked: bool = True,
        pinned: bool = True,
        unpinned: Sequence[str] = (),
        root: Path = ROOT,
    ) -> None:
        self.root = root
        self.folder = root / ".venvs" / name
        self.scripts = self.folder / ("Scripts" if WINDOWS else "bin")
        self.python = self.scripts / ("python.exe" if WINDOWS else "python")
        self._wanted = {*wanted, *_BUILD_TOOLS}
        self._linked = linked
        self._record = self.folder / "installed.json"
        lines = (root / "packaging" / "constraints.txt").read_text(encoding="utf-8").splitlines()
        kept = (line for line in lines if pinned and package_name(line) not in unpinned)
        self._pins = "\n".join(kept)
        self._stamp = {"root": str(root), "pins": hashlib.sha256(self._pins.encode()).hexdigest()}

    def is_ready(self) -> bool:
        record = self._read_record()
        return record.get("stamp") == self._stamp and self._wanted <= set(record["holds"])

    def install(self) -> bool:
        """Bring the environment up to date, and return whether anything had to be done."""
        if self.is_ready():
            return False
        self.folder.parent.mkdir(exist_ok=True)
        with _locked(self.folder.with_suffix(".lock")):
            if not self.is_ready():  # Another start may have done the work meanwhile.
                self._update(self._read_record())
        return True

    def variables(self) -> dict[str, str]:
        """Return the process's variables as they would be with this environment activated."""
        path = os.pathsep.join([str(self.scripts), os.environ.get("PATH", os.defpath)])
        return {**os.environ, "PATH": path, "VIRTUAL_ENV": str(self.folder)}

    def prepare(self) -> None:
        """Compile the kernels, with a progress bar. A failure shows up in use."""
        subprocess.run([self.python, "-m", "pvdesigner", "prepare"], cwd=self.root, check=False)

    def _read_record(self) -> dict:
        """Return the record, or nothing if it is missing or the Python beneath it has gone."""
        try:
            record = json.loads(self._record.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return {}
        return record if succeeds([self.python, "-I", "-c", "import hatchling"]) else {}

    def _update(self, before: dict) -> None:
        say(f"Installing into {self.folder}. The first time takes a minute or two.")
        with contextlib.suppress(FileNotFoundError):
            self._record.unlink()
        if not before:
            self._create()
        try:
            self._install_packages()
        except SetupError:
            if before:  # pip downloads everything first, so what worked offline still does.
                self._record.write_text(json.dumps(before), encoding="utf-8")
            raise
        kept = before["holds"] if before.get("stamp") == self._stamp else []
        record = {"stamp": self._stamp, "holds": sorted({*kept, *self._wanted})}
        self._record.write_text(json.dumps(record), encoding="utf-8")

    def _create(self) -> None:
        if self.folder.exists():
            shutil.rmtree(self.folder)
        venv = [sys.executable, "-m", "venv", self.folder]
        if not _has_module("ensurepip"):  # Debian and Ubuntu ship it apart from Python.
            borrow = [sys.executable, "-m", "pip", "--python", self.python, "install", "pip"]
            if _has_module("pip") and succeeds([*venv, "--without-pip"]) and succeeds(borrow):
                return
            package = f"python3.{sys.version_info.minor}-venv"
            if not system_packages.install([package], "Python"):
                raise SetupError(f"install {package}, then run the same command again.")
        subprocess.run(venv, check=True)

    def _install_packages(self) -> None:
        pins = self.folder / "constraints.txt"
        pins.write_text(self._pins, encoding="utf-8")
        wanted = sorted(self._wanted)
        if not self._pip("--only-binary", ":all:", "--constraint", str(pins), *wanted):
            say("Those versions could not be installed. Trying any that suit this system.")
            if not self._pip("--prefer-binary", *wanted):
                raise SetupError(
                    "pip could not install the libraries; its reason is above. If it could not "
                    "connect, check the network and run the command again. Otherwise a library "
                    "has no wheel for this system. docs/reference/install.md lists those that have "
                    "them, and says how to install without a network."
                )
        link = ["--no-deps", "--no-index", "--no-build-isolation", "--editable", str(self.root)]
        if self._linked:
            if not self._pip(*link):
                raise SetupError("pip could not install the checkout; its reason is above.")
            self._spell_link_in_ascii()

    def _spell_link_in_ascii(self) -> None:
        """The link is written in UTF-8, but Python 3.11 reads it in the locale's encoding."""
        if not str(self.root).isascii():
            library = "Lib" if WINDOWS else "lib/python3*"
            for link in self.folder.glob(f"{library}/site-packages/*pvdesigner.pth"):
                link.write_text(f"import sys; sys.path.append({str(self.root)!a})\n", "ascii")

    def _pip(self, *words: str) -> bool:
        # Most modules are never imported, and compiling them all would double the wait.
        options = ["-qq", "--no-compile", "--disable-pip-version-check"]
        command = [self.python, "-I", "-m", "pip", "install", *options, *words]
        status = subprocess.run(command, stdout=sys.stderr).returncode
        if status < 0:  # Killed by a signal, perhaps in the middle of a package.
            raise KeyboardInterrupt
        return status == 0


def _has_module(name: str) -> bool:
    return importlib.util.find_spec(name) is not None


def succeeds(command: list, cwd: "Path | None" = None) -> bool:
    """Run a command silently. A pipe would be held open by whatever the command leaves running."""
    silent = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    try:
        return subprocess.call(command, cwd=cwd, **silent) == 0
    except OSError:
        return False


@contextlib.contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Wait for any other install. The system frees the lock however its holder ends."""
    with path.open("w") as file:
        if sys.platform == "win32":
            import msvcrt

            while True:
                with contextlib.suppress(OSError):  # Each try waits ten seconds.
                    msvcrt.locking(file.fileno(), msvcrt.LK_LOCK, 1)
                    break
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
