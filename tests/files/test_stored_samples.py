"""What users stored with each release: ``samples`` has a project, an autosave and a design CSV."""

import csv
import io
import json
import shutil
import tomllib
from pathlib import Path

import pytest

from pvdesigner.files.project_file import project_text, read_project
from pvdesigner.project.migration import FORMAT_VERSION

FOLDER = Path(__file__).with_name("samples")
pytestmark = pytest.mark.parametrize("name", [f"format-{n + 1}" for n in range(FORMAT_VERSION)])


def holds(opened, stored):
    if isinstance(stored, dict):
        if stored.get("time_zone") == "off":  # It was written by default.
            stored = stored | {"time_zone": "auto"}
        return all(holds(opened[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(opened) == len(stored) and all(map(holds, opened, stored))
    return opened == stored


def test_a_project_opens_whole(name):
    path = FOLDER / f"{name}.toml"
    stored = tomllib.loads(path.read_text("utf-8"))

    opened = tomllib.loads(project_text(read_project(path), FOLDER))

    assert name == f"format-{stored.pop('format_version')}"
    assert holds(opened, stored)


def test_an_autosave_is_recovered_whole(name, qapp):
    from pvdesigner.gui.shell.autosave import orphans
    from pvdesigner.gui.startup.folders import autosave_folder

    autosave_folder().mkdir(parents=True, exist_ok=True)
    copy = Path(shutil.copy(FOLDER / f"{name}-autosave.json", autosave_folder()))

    (orphan,) = orphans()
    orphan.release(delete=False)

    recovered = json.loads(json.dumps(orphan.project.model_dump()))
    stored = json.loads(copy.read_text("utf-8"))["project"]
    stored.pop("format_version", None)
    assert holds(recovered, stored)
    assert orphan.project == read_project(FOLDER / f"{name}.toml")


AGED = ("lcoe", "npv", "payback_years", "irr_pct", "life_")
PLANT = ("modules", "strings", "inverters", "built_rows", "cost", "land_m2", "pitch_m")


def test_exported_designs_keep_their_columns_and_scores(name, cli):
    path = FOLDER / f"{name}-designs.csv"
    stored = list(csv.DictReader(io.StringIO(path.read_text("utf-8"))))

    status, output, _ = cli("evaluate", FOLDER / f"{name}.toml", path)

    assert status == 0
    for before, after in zip(stored, csv.DictReader(io.StringIO(output)), strict=True):
        assert [column for column in after if column in before] == list(before)
        for column, text in before.items():
            if (name, column) == ("format-2", "string_voc_v"):  # Sized for 4 °C colder today.
                text = str(float(text) * (1 + 0.0027 * 49.7) / (1 + 0.0027 * 45.7))
            if text != after[column]:
                close = {"rel": 0.02 if name != "format-3" and column.startswith(AGED) else 1e-4}
                if name == "format-2" and column not in PLANT:
                    # It took shade as one factor on the year, and its inverters clipped as one.
                    spare = {"mwh": 0.015 * float(before["energy_mwh"]), "pct": 0.5}
                    close = {"rel": 0.04 if column.startswith(AGED) else 0.015}
                    close["abs"] = spare.get(column.rpartition("_")[2], 0)
                assert float(after[column]) == pytest.approx(float(text), **close), column
