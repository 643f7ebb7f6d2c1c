"""Install everything that the tests need, and run them.

    python3 packaging/run_tests.py                      runs all tests
    python3 packaging/run_tests.py tests/physics -x     passes the words on to pytest

pandapower holds pandas at version 2 while users get version 3, so the checks against it run in an
environment of their own, while the main one installs.
"""

import os
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

from environments import (
    ROOT,
    Environment,
    SetupError,
    package_name,
    requirements,
    run_script,
    say,
    succeeds,
)
from system_packages import provide

PROGRAMS = ("xvfb-run", "xauth", "pdftotext")
_PANDAPOWER_CHECKS = "tests/pandapower_checks"
_NO_USE_TO_PANDAPOWER = ("numba", "pyqtgraph", "pyside6-essentials")


def main(words: list[str]) -> int:
    environment = Environment("pvdesigner", requirements("test", "lint"))
    with ThreadPoolExecutor() as pool:
        system = pool.submit(provide, *PROGRAMS)
        pandapower = None if words else pool.submit(_check_against_pandapower)
        environment.install()
        system.result()
        total = run_main_tests(environment, words)
        if pandapower:
            output, counts = pandapower.result()
            print(f"\nChecks against pandapower:\n{output}")
            total += counts
    return conclude(total)


def conclude(total: Counter[str]) -> int:
    print(f"total: {total['passed']} passed, {total['failed']} failed, {total['skipped']} skipped")
    return 1 if total["failed"] else 0


def run_main_tests(environment: Environment, words: list[str]) -> Counter[str]:
    options = ["--ignore", _PANDAPOWER_CHECKS]
    if not words:
        # Otherwise both workers would compile every kernel, and write the same cache files.
        environment.prepare()
        options += ["--numprocesses", "2", "--dist", "loadfile"]
    if succeeds([environment.python, "-c", "import PySide6.QtWidgets"]):
        return _pytest(environment, [*options, *words])[1]
    options += ["-p", "no:pytest-qt", "--ignore", "tests/gui", "--continue-on-collection-errors"]
    counts = _pytest(environment, [*options, *words])[1]
    say("Qt cannot load, so tests/gui did not run and counts as one failure.")
    provide()
    return counts + Counter(failed=1)


def _check_against_pandapower() -> tuple[str, Counter[str]]:
    wanted = requirements("pandapower")
    wanted = [item for item in wanted if package_name(item) not in _NO_USE_TO_PANDAPOWER]
    environment = Environment("pandapower", wanted, linked=False, unpinned=["pandas"])
    try:
        environment.install()
    except SetupError as error:
        if os.environ.get("PIP_NO_INDEX"):  # Without a network, it is there only if it was brought.
            return "They are skipped: pandapower is not in the folder of wheels.", Counter(
                skipped=1
            )
        return f"They did not run, which counts as one failure: {error}", Counter(failed=1)
    options = ["-p", "no:cacheprovider", "-W", "ignore:Unknown config option"]
    return _pytest(environment, [*options, _PANDAPOWER_CHECKS], capture=True)


def _pytest(
    environment: Environment, words: list[str], *, capture: bool = False
) -> tuple[str, Counter[str]]:
    # The workers already fill the cores, so threads for linear algebra would only contend.
    variables = {"OPENBLAS_NUM_THREADS": "1", **environment.variables()}
    if "--numprocesses" in words:
        # A worker is sent its path as UTF-8, and on Windows would read it in the locale's encoding.
        variables["PYTHONIOENCODING"] = "utf-8"
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.xml")
        run = subprocess.run(
            [environment.python, "-m", "pytest", "-q", f"--junitxml={report}", *words],
            cwd=ROOT,
            env=variables,
            stdout=subprocess.PIPE if capture else None,
            stderr=subprocess.STDOUT,
            errors="replace",
        )
        return run.stdout or "", count_results(report, run.returncode)


def count_results(report: Path, status: int) -> Counter[str]:
    """Count a JUnit report's outcomes. A run that ended badly has at least one failure."""
    counts: Counter[str] = Counter()
    for case in ElementTree.parse(report).iter("testcase") if report.exists() else ():
        tags = {child.tag for child in case}
        failed = tags & {"failure", "error"}
        counts["failed" if failed else "skipped" if "skipped" in tags else "passed"] += 1
    if status != 0:
        counts["failed"] = max(counts["failed"], 1)
    return counts


if __name__ == "__main__":
    run_script(main)
