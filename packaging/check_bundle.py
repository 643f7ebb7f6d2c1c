"""Check the archive that build_bundle.py made. Linux only.

    python3 packaging/check_bundle.py [ARCHIVE]

It unpacks the archive elsewhere and, with an empty PATH and under strace, runs every example, every
command and every tab of the window, and the four client jobs with their imports and exports.
"""

import json
import re
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from build_bundle import archive_path
from client_jobs import hillside, hourly_file, house, solar_farm, warehouse_roof
from environments import ROOT, SetupError, run_script, say
from system_packages import provide
from trial import TABS, Trial, check, conclude, expect

# An example with one of these sections is run by that study's command. Any other is a layout.
_STUDIES = {"compromise": "compromise", "hosting": "hosting", "orientation": "orient"}
_SHORT = ("--evaluations", "1000")

Checks = dict[str, Callable[[], object]]


def main(words: list[str]) -> int:
    archive = Path(words[0]) if words else archive_path()
    if len(words) > 1 or sys.platform != "linux" or not archive.is_file():
        say(__doc__)
        return 2
    if not provide("xvfb-run", "xdotool", "strace"):
        raise SetupError("the check cannot run without them.")
    with tempfile.TemporaryDirectory(prefix="pvdesigner Zürich 東 ") as name:
        scratch = Path(name)
        bundle, traces = scratch / "pvdesigner", scratch / "traces"
        traces.mkdir()
        subprocess.run(["tar", "-xf", archive, "-C", scratch], check=True)
        subprocess.run(["chmod", "-R", "a-w", bundle], check=True)
        unpacked = _listing(bundle)
        trial = Trial(bundle / "pvdesigner", scratch / "home", traces)

        uses = _commands(trial) | _examples(trial, bundle)
        with ThreadPoolExecutor(2) as pool:
            outcomes = list(pool.map(check, uses, uses.values()))
        closing: Checks = {
            "no command was left out": partial(_covers_every_command, trial, list(uses)),
            "no kernel was compiled": partial(_compiled_nothing, bundle, trial.home),
            "the manual is whole": partial(_has_manual, bundle),
            "the menu entry": partial(_adds_to_menu, bundle, trial.home),
            "the licence notices": partial(_has_notices, bundle),
            "nothing is written into the bundle": lambda: expect(
                _listing(bundle) == unpacked, "its files changed"
            ),
            "no network socket was opened": partial(_only_local_sockets, traces),
        }
        return conclude([*outcomes, *map(check, closing, closing.values())])


def _commands(trial: Trial) -> Checks:
    def evaluate() -> None:
        designs = trial.home / "designs.csv"
        front = trial.optimize("toronto", "--algorithm", "gde3", *_SHORT)
        designs.write_text(front, encoding="utf-8")
        scored = trial.run("evaluate", "toronto", designs)
        expect(scored.count("\n") == front.count("\n"), "designs were lost")

    def workbook() -> None:
        designs = trial.home / "designs.xlsx"
        trial.run("optimize", "toronto", *_SHORT, "-o", designs)
        expect(zipfile.is_zipfile(designs), "it is no workbook")
        expect(trial.run("evaluate", "toronto", designs).count("\n") > 1, "designs were lost")

    def report() -> None:
        path = trial.home / "report.pdf"
        trial.run("report", "toronto", "-o", path)
        expect(path.read_bytes().startswith(b"%PDF"), "the report is no PDF")

    def shapes() -> None:
        (path := trial.home / "corners.csv").write_text("x_m,y_m\n0,0\n30,0\n30,20\n")
        _gives(trial, "shapes", "shapes", path)

    def series(command: str, heading: str, key: str) -> None:
        _gives(trial, key, command, hourly_file(trial.home / f"{command}.csv", heading, 0.1, 0.3))

    def repeat() -> None:
        same = trial.optimize("toronto", *_SHORT) == trial.optimize("toronto", *_SHORT)
        expect(same, "the same seed gave another front")

    years = sorted(trial.program.parent.glob("_internal/pvlib/data/[0-9]*"))
    greensboro = years[0].with_name("723170TYA.CSV")
    pool = ["--jobs", "2", "--runs", "3", *_SHORT]
    return {
        "gui: Run in every tab": partial(trial.use_window, TABS),
        **{
            f"gui: Run in {job}": partial(
                trial.use_window, words=["gui", job, "--set", "search.evaluations=400"]
            )
            for job in ("warehouse-roof", "solar-farm", "house", "hillside")
        },
        "optimize, import and export warehouse-roof": partial(warehouse_roof, trial, years[0]),
        "optimize, import and export solar-farm": partial(solar_farm, trial, years[0]),
        "optimize, import and export house": partial(house, trial, greensboro),
        "optimize, import and export hillside": partial(hillside, trial, greensboro),
        "shapes": shapes,
        "load": partial(series, "load", "kWh", "yearly_kwh"),
        "prices": partial(series, "prices", "price per kWh", "mean_per_kwh"),
        "sensitivity": partial(_gives, trial, "cases", "sensitivity", "house"),
        "compare --jobs 2": partial(_gives, trial, "p_value", "compare", "toronto", *pool),
        "prepare": partial(trial.run, "prepare"),
        "optimize twice with one seed": repeat,
        "evaluate": evaluate,
        "evaluate a workbook": workbook,
        "report": report,
        "examples": lambda: expect("toronto" in trial.run("examples"), "toronto is not listed"),
        "orient": partial(_gives, trial, "sweep", "orient", years[0]),
        **{
            f"weather {path.name}": partial(_gives, trial, "ghi_kwh_m2", "weather", path)
            for path in years
        },
    }


def _examples(trial: Trial, bundle: Path) -> Checks:
    checks: Checks = {}
    for path in sorted(bundle.glob("_internal/pvdesigner/data/examples/*.toml")):
        sections = tomllib.loads(path.read_text(encoding="utf-8"))
        commands = [command for section, command in _STUDIES.items() if section in sections]
        for command in commands:
            checks[f"{command} {path.stem}"] = partial(trial.run, command, path.stem)
        if not commands:
            checks[f"optimize {path.stem}"] = partial(trial.optimize, path.stem, *_SHORT)
    return checks


def _gives(trial: Trial, key: str, *words: str | Path) -> None:
    expect(key in json.loads(trial.run(*words, "--json")), f"the result has no {key}")


def _listing(folder: Path) -> dict[Path, int]:
    return {path: path.lstat().st_mtime_ns for path in folder.rglob("*")}


def _compiled_nothing(bundle: Path, home: Path) -> None:
    """The examples and jobs must have found all their kernels among those that are shipped."""
    shipped, held = ({path.name for path in it.rglob("*.nbc")} for it in (bundle, home))
    expect(shipped, "no kernel is shipped")
    expect(held == shipped, f"these differ: {sorted(held ^ shipped)}")


def _has_manual(bundle: Path) -> None:
    folders = ROOT / "docs", bundle / "_internal" / "pvdesigner" / "docs"
    written, shipped = ({path.relative_to(it) for path in it.rglob("*")} for it in folders)
    expect(written == shipped, f"these differ: {sorted(map(str, written ^ shipped))}")


def _covers_every_command(trial: Trial, titles: list[str]) -> None:
    commands = set(re.findall(r"^ {4}([a-z]+)\b", trial.run("--help"), re.MULTILINE))
    tried = {re.split(r"\W", title)[0] for title in titles}
    expect(commands == tried, f"not both listed and tried: {sorted(commands ^ tried)}")


def _adds_to_menu(bundle: Path, home: Path) -> None:
    variables = {"HOME": str(home), "PATH": "/usr/bin:/bin"}
    subprocess.run([bundle / "add-to-menu.sh"], env=variables, check=True, capture_output=True)
    entry = (home / ".local/share/applications/pvdesigner.desktop").read_text(encoding="utf-8")
    expect(f'Exec="{bundle}/pvdesigner" gui' in entry, f"it starts something else\n{entry}")


def _has_notices(bundle: Path) -> None:
    text = (bundle / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8")
    libraries = ("pvlib", "numba", "shapely", "ezdxf", "openpyxl", "tzdata", "pyproj", "rasterio")
    for words in ("GNU LESSER", "data/networks", *(f"\n{name} " for name in libraries)):
        expect(words in text, f"they lack {words.strip()}")


def _only_local_sockets(traces: Path) -> None:
    text = "".join(path.read_text() for path in traces.iterdir())
    families = set(re.findall(r"socket\((\w+)", text))
    expect("AF_UNIX" in families, "strace missed even the window's link to the screen")
    expect(families == {"AF_UNIX"}, f"it opened {sorted(families)}")


if __name__ == "__main__":
    run_script(main)
