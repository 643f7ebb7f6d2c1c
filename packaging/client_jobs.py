"""Do the four example jobs with an installed program, using each import and export."""

import csv
import json
import math
import subprocess
import zipfile
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree import ElementTree

from build_bundle import RECIPE, build_environment
from trial import Trial, expect

_SHORT = ("--evaluations", "400")
_PAN = """PVObject_=pvModule
Manufacturer=Trial
Model=500
Height=2.1
Width=1.1
NCelS=66
SubModuleLayout=slTwinHalfCells
PNom=500
BifacialityFactor=0.75
Voc=48
Vmp=40
Imp=12.5
muVocSpec=-120
muPmpReq=-0.33
VMaxIEC=1500
End of PVObject pvModule
"""
_OND = """PVObject_=pvGInverter
Manufacturer=Trial
Model=200
PNomConv=200
VMppMin=500
VMPPMax=1500
VAbsMax=1500
IMaxDC=360
EfficEuro=98.4
End of PVObject pvGInverter
"""
_ROOF = ((0, 0), (60, 0), (60, 20), (35, 20), (35, 35), (0, 35))
_HILLS = [(bearing, 4 + 3 * math.sin(math.radians(bearing))) for bearing in range(0, 360, 30)]
_ALL_DAY = [[0] * 24] * 12
_TARIFF = {
    "name": "Trial",
    "energyratestructure": [[{"rate": 0.12, "unit": "kWh"}]],
    "energyweekdayschedule": _ALL_DAY,
    "energyweekendschedule": _ALL_DAY,
    "flatdemandstructure": [[{"rate": 15}]],
    "flatdemandmonths": [0] * 12,
}

Row = dict[str, str]


def hourly_file(path: Path, heading: str, by_night: float, by_day: float) -> Path:
    """Write a meter or price file of one year."""
    hours = (datetime(2023, 1, 1) + timedelta(hours=hour) for hour in range(8760))
    lines = [(f"{at:%Y-%m-%d %H:%M}", by_day if 7 <= at.hour < 18 else by_night) for at in hours]
    return _table(path, [("time", heading), *lines])


def warehouse_roof(trial: Trial, weather: Path) -> None:
    """In: weather, a table of corners, a meter file and a tariff with a demand charge."""
    folder = _folder(trial, "roof")
    corners = _table(folder / "corners.csv", [("x_m", "y_m"), *_ROOF])
    meter = hourly_file(folder / "meter.csv", "load_kw", 30, 90)
    (folder / "tariff.json").write_text(json.dumps(_TARIFF), encoding="utf-8")
    job = ("warehouse-roof", "--weather", weather, "--plot", corners, "--load", meter)
    job += ("--tariff", folder / "tariff.json")
    best = _decide(trial, folder, job)
    expect(float(best["own_use_mwh"]) > 0, "the meter file had no effect")
    _hand_over(trial, folder, job, best)
    for name in ("plan.dxf", "plan.geojson", "plan.kml"):
        areas = [it["area_m2"] for it in _shapes(trial, folder / name)]
        expect(any(abs(area - 1725) < 1 for area in areas), f"{name} has lost the roof")


def solar_farm(trial: Trial, weather: Path) -> None:
    """In: weather, a horizon, PAN and OND files, prices, and its own exported outline."""
    folder = _folder(trial, "farm")
    hills = _table(folder / "hills.csv", [("azimuth", "elevation"), *_HILLS])
    job = ("solar-farm", "--weather", weather, "--horizon", hills, *_equipment(folder))
    prices = hourly_file(folder / "prices.csv", "price per MWh", 80, 55)
    job += ("--set", f"tariff.sell_path={prices}")
    best = _decide(trial, folder, job)
    expect(float(best["capacity_kwp"]) == float(best["modules"]) / 2, "the PAN file had no effect")
    expect(float(best["ac_kw"]) == 200 * float(best["inverters"]), "the OND file had no effect")
    expect(0 < float(best["p90_mwh"]) < float(best["energy_mwh"]), "there is no P90")
    _hand_over(trial, folder, job, best)
    outline = ("--plot", folder / "plan.geojson", "--plot-shape", "Field")
    (again,) = _rows(trial.run("evaluate", job[0], folder / "best.csv", *job[1:], *outline))
    ratio = float(again["energy_mwh"]) / float(best["energy_mwh"])
    expect(abs(ratio - 1) < 0.01, f"on the exported outline it yields {ratio:.3f} times as much")


def house(trial: Trial, weather: Path) -> None:
    """In: weather and a meter file."""
    folder = _folder(trial, "house")
    meter = hourly_file(folder / "meter.csv", "kWh", 1.2, 0.8)
    job = ("house", "--weather", weather, "--load", meter)
    best = _decide(trial, folder, job)
    expect(float(best["own_use_mwh"]) > 0, "the meter file had no effect")
    _hand_over(trial, folder, job, best)


def hillside(trial: Trial, weather: Path) -> None:
    """In: the weather of Greensboro, a shapefile, a GeoTIFF, and PAN and OND files."""
    folder = _folder(trial, "hillside")
    subprocess.run([build_environment().python, RECIPE / "map_samples.py", folder], check=True)
    (parcel,) = _shapes(trial, folder / "parcel.shp")
    expect(abs(parcel["area_m2"] / 18_000 - 1) < 0.01, f"the parcel has {parcel['area_m2']} m²")
    job = ("hillside", "--weather", weather, "--plot", folder / "parcel.shp")
    job += ("--terrain", folder / "ground.tif", *_equipment(folder))
    _hand_over(trial, folder, job, _decide(trial, folder, job))
    heights_m = [float(module["z_m"]) for module in _file_rows(folder / "modules.csv")]
    expect(5 < max(heights_m) - min(heights_m) < 15, "the modules do not follow the ground")


def _equipment(folder: Path) -> tuple[str | Path, ...]:
    (folder / "module.pan").write_text(_PAN, encoding="utf-8")
    (folder / "inverter.ond").write_text(_OND, encoding="utf-8")
    return "--module", folder / "module.pan", "--inverter", folder / "inverter.ond"


def _decide(trial: Trial, folder: Path, job: tuple[str | Path, ...]) -> Row:
    """Search, and write the design with the highest NPV to ``best.csv``."""
    best = max(_rows(trial.optimize(*job, *_SHORT)), key=lambda design: float(design["npv"]))
    _table(folder / "best.csv", [best.keys(), best.values()])
    return best


def _hand_over(trial: Trial, folder: Path, job: tuple[str | Path, ...], best: Row) -> None:
    """Write every file of one design, and see that they agree."""
    evaluate = ("evaluate", job[0], folder / "best.csv", *job[1:])
    tables = {"--module-list": "modules.csv", "--parts": "parts.csv", "--cash-flow": "cash.xlsx"}
    tables["--hourly"] = "hourly.csv"
    trial.run(*evaluate, *(it for flag, name in tables.items() for it in (flag, folder / name)))
    modules, parts = _file_rows(folder / "modules.csv"), _file_rows(folder / "parts.csv")
    counts = {len(modules), float(parts[0]["quantity"]), float(best["modules"])}
    expect(len(counts) == 1, f"the files disagree on the number of modules: {counts}")
    expect(zipfile.is_zipfile(folder / "cash.xlsx"), "the cash flow is no workbook")
    hours = len(_file_rows(folder / "hourly.csv"))
    expect(hours == 8760, f"the hourly file has {hours} rows")

    for name in ("plan.dxf", "plan.geojson", "plan.kml"):
        trial.run(*evaluate, "--module-list", folder / name)
    drawing = (folder / "plan.dxf").read_text(encoding="utf-8")
    expect(drawing.count("\nMODULES\n") >= len(modules), "the drawing lacks modules")
    expect(json.loads((folder / "plan.geojson").read_bytes())["features"], "the map is empty")
    expect(
        ElementTree.parse(folder / "plan.kml").find(".//{*}Polygon") is not None, "the KML is empty"
    )

    for kind in ("full", "proposal"):
        report = folder / f"{kind}.pdf"
        words = ("--kind", kind, "--designs", folder / "best.csv", "-o", report)
        trial.run("report", *job, *_SHORT, *words)
        expect(report.read_bytes().startswith(b"%PDF"), f"{report.name} is no PDF")


def _shapes(trial: Trial, path: Path) -> list[dict]:
    return json.loads(trial.run("shapes", path, "--json"))["shapes"]


def _folder(trial: Trial, name: str) -> Path:
    (folder := trial.home / name).mkdir()
    return folder


def _table(path: Path, lines: list) -> Path:
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows(lines)
    return path


def _file_rows(path: Path) -> list[Row]:
    return _rows(path.read_text(encoding="utf-8-sig"))


def _rows(text: str) -> list[Row]:
    return list(csv.DictReader(text.splitlines()))
