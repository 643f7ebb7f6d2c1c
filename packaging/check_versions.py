"""Run the tests with the lowest or the newest versions of the libraries that pyproject.toml allows.

    python3 packaging/check_versions.py lowest
    python3 packaging/check_versions.py newest tests/cli    passes the other words on to pytest

The lowest versions have wheels for Python 3.11, and the newest may need the newest Python.
"""

import shutil

from environments import Environment, requirements, run_script, say
from run_tests import PROGRAMS, conclude, run_main_tests
from system_packages import provide


def at_lower_bounds(wanted: list[str]) -> list[str]:
    return [item.replace(">=", "==") for item in wanted]


def main(words: list[str]) -> int:
    if words[:1] not in (["lowest"], ["newest"]):
        say(__doc__)
        return 2
    which, *words = words
    wanted = requirements("test")
    environment = Environment(
        which, at_lower_bounds(wanted) if which == "lowest" else wanted, pinned=False
    )
    if which == "newest" and not words:  # There may be newer ones since the last run.
        shutil.rmtree(environment.folder, ignore_errors=True)
    provide(*PROGRAMS)
    environment.install()
    return conclude(run_main_tests(environment, words))


if __name__ == "__main__":
    run_script(main)
