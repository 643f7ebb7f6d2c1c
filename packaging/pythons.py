"""Which Pythons the libraries have wheels for, and how to change over to one.

Run as a script, its exit status says whether this Python is one. It must parse on Python 3.6.
"""

import locale
import os
import platform
import re
import subprocess
import sys
import sysconfig
from pathlib import Path

MINORS = (11, 12, 13, 14)
SYSTEMS = {
    "win32": ("amd64",),
    "linux": ("x86_64", "aarch64"),
    "darwin": ("arm64", "x86_64"),
}
SUPPORTED = (
    f"Python 3.{MINORS[0]} to 3.{MINORS[-1]}, 64-bit, on Windows (x64), on Linux with glibc "
    "(x86-64 or ARM) or on macOS"
)


def objection() -> str:
    """Say what is wrong with this Python, or return nothing."""
    if sys.version_info[0] != 3 or sys.version_info[1] not in MINORS:
        return f"Python {sys.version_info[0]}.{sys.version_info[1]}"
    if sys.implementation.name != "cpython":
        return sys.implementation.name
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "a free-threaded Python"
    if sys.maxsize < 2**32:
        return "a 32-bit Python"
    build = sysconfig.get_platform()
    # Windows on ARM runs an x64 Python too, so there the build counts and not the processor.
    machine = build.rpartition("-")[2] if sys.platform == "win32" else platform.machine()
    if machine not in SYSTEMS.get(sys.platform, ()):
        return f"a Python for {build}"
    if (sys.platform, machine) == ("darwin", "x86_64") and sys.version_info[1] > 13:
        return "Python 3.14 for an Intel Mac, where numba needs 3.13 or older"
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        return "a Python for Linux with musl"
    return ""


def installed() -> list:
    """Return the paths of the Pythons on this machine, those with a version in their name first."""
    found = []
    if sys.platform == "win32":
        found += re.findall(r"\w:\\.*\.exe", _output(["py", "--list-paths"]))
    names = [f"python3.{minor}" for minor in MINORS] + ["python3", "python"]
    ending = ".exe" if sys.platform == "win32" else ""
    found += [Path(folder, name + ending) for name in names for folder in os.get_exec_path()]
    found += sorted(Path.home().glob(".pyenv/versions/*/bin/python3"))
    return [str(path) for path in dict.fromkeys(found) if os.access(str(path), os.X_OK)]


def use_supported() -> None:
    """Return if this Python will do. Otherwise run the script under one that will, or say so."""
    fault = objection()
    if not fault:
        return
    for python in installed():
        if _output([python, "-I", __file__]) == "supported":
            print(f"This is {fault}, so {python} is used instead.", file=sys.stderr, flush=True)
            try:
                sys.exit(become([python, *sys.argv]))
            except KeyboardInterrupt:
                sys.exit(130)
    advice = " On Windows on ARM, choose the x64 installer." if sys.platform == "win32" else ""
    sys.exit(
        f"pvdesigner needs {SUPPORTED}. This is {fault}, and no suitable one was found. "
        f"Install one from python.org, and run the same command again.{advice}"
    )


def become(command: list) -> int:
    """Hand over to another program, and return its exit status where that cannot be avoided."""
    if sys.platform == "win32":  # There, exec returns to the prompt at once and loses the status.
        return subprocess.call(command)
    os.execv(command[0], command)


def _output(command: list) -> str:
    try:
        output = subprocess.check_output(
            command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL, timeout=20
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    return output.decode(locale.getpreferredencoding(), "replace").strip()


if __name__ == "__main__":
    print(objection() or "supported")
