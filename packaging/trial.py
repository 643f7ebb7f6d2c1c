"""Use an installed pvdesigner from outside, as its user would. Linux only."""

import contextlib
import csv
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

_PATIENCE_S = 1800
TABS = ("Layout", "Orientation", "Compromise", "Grid", "Compare")


class CheckError(Exception):
    """The program did not do what it should."""


def expect(condition: object, otherwise: str) -> None:
    if not condition:
        raise CheckError(otherwise)


def check(title: str, action: Callable[[], object]) -> bool:
    """Do one check, print its outcome and return whether it passed."""
    start = time.monotonic()
    try:
        action()
    except (CheckError, OSError, subprocess.SubprocessError) as error:
        print(f"FAILED  {title}: {error}\n", end="", flush=True)
        return False
    print(f"ok      {title} ({time.monotonic() - start:.0f} s)\n", end="", flush=True)
    return True


def conclude(outcomes: list[bool]) -> int:
    print(f"{outcomes.count(True)} passed, {outcomes.count(False)} failed")
    return 0 if all(outcomes) else 1


class Trial:
    """A program, run with an empty PATH, a new home and a new working folder each time.

    With ``traces``, strace writes there every socket that it or its children open.
    """

    def __init__(self, program: Path, home: Path, traces: Path | None = None) -> None:
        self.program, self.home, self._traces = program, home, traces
        self._command: list[str | Path] = [program]
        self._working_folder: Path | None = None
        home.mkdir()
        self._variables = {"HOME": str(home), "PATH": str(home / "nothing"), "LANG": "C.UTF-8"}
        # Some processors need these for correct linear algebra.
        self._variables |= {k: v for k, v in os.environ.items() if k.startswith("OPENBLAS_")}

    def run(self, *words: str | Path) -> str:
        """Run a command that must succeed, and return its output."""
        with self._started(words, {}) as (process, folder):
            self._expect_end(process, folder)
            return (folder / "output").read_text(encoding="utf-8")

    def optimize(self, *words: str | Path) -> str:
        """Run a search that must find feasible designs, and return their CSV."""
        text = self.run("optimize", *words)
        designs = list(csv.DictReader(text.splitlines()))
        expect(designs, "the front is empty")
        expect(all(row["feasible"].lower() == "true" for row in designs), "a design is infeasible")
        return text

    def use_window(self, tabs: Sequence[str] = TABS[:1], words: Sequence[str] = ()) -> None:
        """Open the window on a virtual screen, press Run in each tab, open the manual and quit."""
        settings = Path(tempfile.mkdtemp(dir=self.home))
        log = settings / "pvdesigner.log"
        with _screen() as display:
            variables = {"DISPLAY": display, "PVDESIGNER_HOME": str(settings)}
            with self._started(words, variables) as (process, folder):

                def xdotool(*words: str) -> list[str]:
                    command = [_tool("xdotool"), *words]
                    run = subprocess.run(command, env=variables, capture_output=True, text=True)
                    return run.stdout.split()

                def logged() -> str:
                    return log.read_text(encoding="utf-8") if log.exists() else ""

                def wait_for(what: str, probe: Callable[[], list[str]]) -> str:
                    deadline = time.monotonic() + _PATIENCE_S
                    while not (found := probe()):
                        expect(process.poll() is None, f"it ended early\n{_errors(folder)}")
                        expect(" ERROR " not in logged(), f"an error was logged\n{logged()}")
                        expect(time.monotonic() < deadline, f"no sign of {what}\n{logged()}")
                        time.sleep(0.3)
                    return found[0]

                def find_window(title: str) -> str:
                    return wait_for(
                        title, lambda: xdotool("search", "--onlyvisible", "--name", title)
                    )

                def press_run(tab: str) -> None:
                    xdotool("key", f"ctrl+{TABS.index(tab) + 1}", "F5")
                    pattern = f"{tab}Workspace: (.*)"
                    status = wait_for(f"a result in {tab}", lambda: re.findall(pattern, logged()))
                    expect(status.startswith("Finished ·"), f"{tab}: {status}\n{logged()}")

                window = find_window(" pvdesigner$")
                xdotool("windowfocus", "--sync", window, "sleep", "1")
                for tab in tabs:
                    press_run(tab)
                xdotool("key", "F1")
                find_window("pvdesigner manual")
                # Without a window manager, Wine moves the focus back only at a click. The
                # manual covers all but the window's lower edge.
                xdotool("mousemove", "--window", window, "1000", "720", "click", "1")
                xdotool("windowfocus", "--sync", window, "sleep", "1", "key", "ctrl+q")
                self._expect_end(process, folder)
                expect(" ERROR " not in logged(), f"an error was logged\n{logged()}")

    @contextlib.contextmanager
    def _started(
        self, words: Sequence[str | Path], variables: dict[str, str]
    ) -> Iterator[tuple[subprocess.Popen, Path]]:
        folder = Path(tempfile.mkdtemp(dir=self.home))
        command = [*self._command, *words]
        if self._traces:
            options = ["--follow-forks", "--seccomp-bpf", "--trace=socket", "--signal=none"]
            command = [_tool("strace"), *options, "-o", self._traces / folder.name, *command]
        with (folder / "output").open("w") as output, (folder / "errors").open("w") as errors:
            process = subprocess.Popen(
                command,
                cwd=self._working_folder or folder,
                env=self._variables | variables,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                start_new_session=True,
            )
        try:
            yield process, folder
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()

    def _expect_end(self, process: subprocess.Popen, folder: Path) -> None:
        status = process.wait(_PATIENCE_S)
        errors = _errors(folder)
        expect(status == 0 and "Traceback" not in errors, f"exit status {status}\n{errors}")


class CheckoutTrial(Trial):
    """The README's commands, typed in a checkout. They need the user's PATH and pip's settings."""

    def __init__(self, python: Path, checkout: Path, home: Path) -> None:
        super().__init__(python, home)
        self._command, self._working_folder = [python, "packaging/start.py"], checkout
        developers = ("PYTHONPATH", "VIRTUAL_ENV", "QT_QPA_PLATFORM", "WAYLAND_DISPLAY")
        self._variables = {k: v for k, v in os.environ.items() if k not in developers}

    def run_tests(self, *words: str) -> None:
        command = [self.program, "packaging/run_tests.py", *words]
        status = subprocess.call(command, cwd=self._working_folder, env=self._variables)
        expect(status == 0, f"exit status {status}")


def _errors(folder: Path) -> str:
    """Return standard error or, if that is empty, the output: a launcher may join the two."""
    paths = folder / "errors", folder / "output"
    errors, output = (path.read_text(encoding="utf-8", errors="replace") for path in paths)
    return errors or output[-5000:]


def _tool(name: str) -> str:
    """Return a program's full path, since the PATH that it runs under is empty."""
    return shutil.which(name) or name


@contextlib.contextmanager
def _screen() -> Iterator[str]:
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"]
    command += ["-screen", "0", "1366x768x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            number = server.stdout.readline().strip() if server.stdout else b""
            expect(number, "Xvfb did not start")
            yield f":{number.decode()}"
        finally:
            server.terminate()
