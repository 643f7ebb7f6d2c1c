"""Copy a module's or an inverter's datasheet values from PVsyst's PAN and OND files."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import open_text, parse_number
from pvdesigner.base.tables.text import NotTextError
from pvdesigner.physics.electrical.bypass import CELLS_ACROSS
from pvdesigner.project.messages import idle_file
from pvdesigner.project.model import Project
from pvdesigner.project.module import DIM_W_M2, RATED_CELL_C, USUAL_LOW_LIGHT_PCT

MAX_BYTES = 1_000_000
_KINDS = {"pvmodule": "a module (PAN)", "pvginverter": "an inverter (OND)"}
_REMEDY = "Save it anew in PVsyst, or type the datasheet's values."
_SILICON = ("mtsimono", "mtsipoly", "mtsiefg", "mthit")
_THIN_FILM = ("mtcis", "mtcigs", "mtcdte", "mtasi", "mtucsi", "mtcsg")
_GLASS_ANGLES_DEG = (0.0, 20.0, 30.0, 40.0, 50.0, 60.0, 65.0, 70.0, 75.0, 80.0, 85.0, 90.0)
_MOST_CELLS_IN_SERIES = 78
# No real module's open-circuit voltage changes more slowly than this, in %/K.
_FLATTEST_VOC_PCT_K = -0.15
_FILLER_EFFICIENCY_PCT = 95.0
_THERMAL_V = 0.0256926
"""kT/q at 25 °C."""
_HIGHEST_MICRO_V = 120.0
_MOST_STRING_A = 50.0
"""No string's plug carries more. Terminals that do are for the cable from a combiner box."""


@dataclass(frozen=True)
class _Sheet:
    """The first value of each key in a file, with its line. Keys are in lower case."""

    name: str
    entries: dict[str, tuple[int, str]]
    profiles: dict[str, list[tuple[int, str]]]
    """The points of each curve, with their lines."""

    def text(self, key: str) -> str:
        return self.entries.get(key.lower(), (0, ""))[1]

    def number(self, key: str, default: float | None = None) -> float:
        if not (text := self.text(key)):
            if default is None:
                raise InputError(f"{self.name} has no value for {key}. {_REMEDY}")
            return default
        return self.parsed(key, text)

    def parsed(self, key: str, text: str) -> float:
        try:  # PVsyst never groups thousands, so a comma in one number is its decimal mark.
            return parse_number(text.replace(",", "."), ".")
        except ValueError:
            raise self.fault(key, f"“{text[:60]}” is not a number. Correct it.") from None

    def points(self, key: str) -> list[tuple[float, float]]:
        """Return a curve in rising order, without the points that only fill its table."""
        found = {}
        for line, text in self.profiles.get(key.lower(), ()):
            at = replace(self, entries={key.lower(): (line, text)})
            x, y = at.numbers(key, 2, "give two numbers for each point, as in 60.0,0.96.")
            if x or y:
                found[x] = y
        return sorted(found.items())

    def numbers(self, key: str, count: int, remedy: str) -> list[float]:
        """Return a list of so many numbers, whose commas may also be decimal marks."""
        text = self.text(key)
        parts = [part.strip() for part in text.split(";" if ";" in text else ",") if part.strip()]
        if len(parts) == 2 * count and all(part.isdigit() for part in parts):
            parts = [".".join(parts[at : at + 2]) for at in range(0, len(parts), 2)]
        if len(parts) != count:
            raise self.fault(key, remedy)
        return [self.parsed(key, part) for part in parts]

    def fault(self, key: str, message: str) -> InputError:
        line, _ = self.entries.get(key.lower(), (1, ""))
        return InputError(f"{self.name}, line {line}, {key}: {message}")

    @property
    def product(self) -> str:
        return " ".join(f"{self.text('Manufacturer')} {self.text('Model')}".split())[:200]

    def checked(self, values: dict[str, tuple[str, Any]]) -> dict[str, Any]:
        """Turn project keys, each with its source in the file and its value, into changes."""
        changes = {key: value for key, (_, value) in values.items()}
        try:
            Project().with_values({"model.kind": "electrical", **changes})
        except InputError as error:
            raise self.fault(values[error.key or ""][0], f"{error.reason} ({error.key})") from None
        return changes


def read_module(
    project: Project, path: str | os.PathLike[str]
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the project keys that a PAN file sets, and warnings."""
    sheet = _read(path, "pvmodule")
    numbers = {
        "module.power_wp": "PNom",
        "module.length_m": "Height",
        "module.width_m": "Width",
        "module.voc_v": "Voc",
        "module.vmp_v": "Vmp",
        "module.imp_a": "Imp",
        "module.temperature_coefficient_pct_k": "muPmpReq",
        "module.max_system_v": "VMaxIEC",
    }
    changes = sheet.checked({key: (name, sheet.number(name)) for key, name in numbers.items()})
    sides = sorted(changes[f"module.{side}_m"] for side in ("length", "width"))
    changes["module.width_m"], changes["module.length_m"] = sides
    halved = sheet.text("SubModuleLayout").lower() == "sltwinhalfcells"
    changes |= {"module.name": sheet.product, "module.cells": "half-cut" if halved else "full"}

    notes = []
    voc_pct_k = round(sheet.number("muVocSpec", 0) / (10 * changes["module.voc_v"]), 6)
    if voc_pct_k > _FLATTEST_VOC_PCT_K:
        voc_pct_k = changes["module.temperature_coefficient_pct_k"]
        fact = (
            f"{sheet.name} has no plausible temperature coefficient of the open-circuit voltage "
            f"(muVocSpec), so that of the power, {voc_pct_k:g} %/°C, is used."
        )
        remedy = "Enter the datasheet's value as module.voc_coefficient_pct_k."
        notes.append(Notice("voc-coefficient-assumed", fact, remedy))
    derived: dict[str, tuple[str, Any]] = {
        "module.voc_coefficient_pct_k": ("muVocSpec", voc_pct_k),
        "module.bifaciality": ("BifacialityFactor", sheet.number("BifacialityFactor", 0.0)),
    }
    in_series = sheet.number("NCelS")
    silicon = sheet.text("Technol").lower() in ("", *_SILICON)
    derived |= _glass(sheet) | {"module.low_light_pct": ("RSerie", _low_light_pct(sheet))}
    if sheet.text("Technol").lower().startswith(_THIN_FILM):
        changes["module.cells"] = "thin-film"
    elif silicon and 2 * CELLS_ACROSS <= in_series <= _MOST_CELLS_IN_SERIES:
        derived["module.cells_long"] = ("NCelS", round(in_series / CELLS_ACROSS))
    else:
        fact = (
            f"{sheet.name} is not a silicon module of up to {_MOST_CELLS_IN_SERIES} cells in "
            f"series, so it is still taken to be {project.module.cells_long} cells long."
        )
        remedy = (
            "Check module.cells_long and module.cells against the datasheet, as they decide the "
            "loss in shade."
        )
        notes.append(Notice("cells-assumed", fact, remedy))
    notes += _other_rating(sheet, changes["module.max_system_v"])
    notes += idle_file(project, sheet.name)
    return changes | sheet.checked(derived), notes


def read_inverter(
    project: Project, path: str | os.PathLike[str]
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the project keys that an OND file sets, and warnings."""
    sheet = _read(path, "pvginverter")
    numbers = {
        "inverter.ac_kw": "PNomConv",
        "inverter.max_dc_v": "VAbsMax",
        "inverter.max_dc_a": "IMaxDC",
    }
    values: dict[str, tuple[str, Any]] = {
        key: (name, sheet.number(name)) for key, name in numbers.items()
    }
    window = (sheet.number("VMppMin"), sheet.number("VMPPMax"))
    values["inverter.mpp_v"] = ("VMppMin", window)
    values["model.inverter_efficiency_pct"] = efficiency = _efficiency_pct(sheet)
    notes = []
    if efficiency == ("EfficEuro", _FILLER_EFFICIENCY_PCT):
        fact = (
            f"{sheet.name} gives an efficiency of {_FILLER_EFFICIENCY_PCT:g} %, which is often a "
            "placeholder."
        )
        remedy = "Check model.inverter_efficiency_pct against the datasheet."
        notes.append(Notice("efficiency-placeholder", fact, remedy))
    inputs, said = _inputs(sheet)
    changes = sheet.checked(values | inputs | _curves(sheet)) | {"inverter.name": sheet.product}
    if sheet.number("VAbsMax") <= _HIGHEST_MICRO_V:
        changes["inverter.kind"] = "micro"
    elif project.inverter.kind == "micro":
        changes["inverter.kind"] = "string"
    return changes, notes + said


def _glass(sheet: _Sheet) -> dict[str, tuple[str, Any]]:
    """Return the file's own curve, or points of the model that it names. Coated glass has none."""
    from pvlib import iam

    mode, angles = sheet.text("IAMMode").lower(), np.array(_GLASS_ANGLES_DEG)
    surface, points = sheet.text("FrontSurface").lower(), sheet.points("IAMProfile")
    if mode != "userprofile" or not points:
        factors = ()
        if mode == "ashrae" or (mode == "default" and not surface and sheet.text("B0_IAM")):
            factors = iam.ashrae(angles, sheet.number("B0_IAM", 0.05)).round(4).tolist()
        elif surface == "fsnormalglass":
            factors = iam.physical(angles).round(4).tolist()
        points = list(zip(_GLASS_ANGLES_DEG, factors, strict=False))
    return {
        "module.glass_angles_deg": ("IAMMode", tuple(x for x, _ in points)),
        "module.glass_factors": ("IAMMode", tuple(y for _, y in points)),
    }


def _low_light_pct(sheet: _Sheet) -> float:
    """Run the file's one-diode model, through its short circuit and open circuit, at 25 °C."""
    from pvlib import pvsystem

    names = ("Isc", "Voc", "RSerie", "RShunt", "Gamma", "NCelS")
    isc, voc, series, shunt, gamma, cells = given = [sheet.number(name, 0.0) for name in names]
    if min(given) <= 0:
        return USUAL_LOW_LIGHT_PCT
    with np.errstate(all="ignore"):
        at_voc, at_isc = np.expm1(np.array([voc, isc * series]) / (gamma * cells * _THERMAL_V))
        saturation = (isc * (1 + series / shunt) - voc / shunt) / (at_voc - at_isc)
        light = np.array([DIM_W_M2, 1000.0])
        diode = pvsystem.calcparams_pvsyst(
            light,
            RATED_CELL_C,
            alpha_sc=0,
            gamma_ref=gamma,
            mu_gamma=0,
            I_L_ref=voc / shunt + saturation * at_voc,
            I_o_ref=saturation,
            R_sh_ref=shunt,
            R_sh_0=sheet.number("Rp_0", 4 * shunt),
            R_s=series,
            cells_in_series=cells,
            R_sh_exp=sheet.number("Rp_Exp", 5.5),
        )
        try:
            dim, rated = pvsystem.singlediode(*diode)["p_mp"] / light
        except (ValueError, RuntimeError):
            raise sheet.fault("RSerie", f"the one-diode values give no power. {_REMEDY}") from None
        return round(float(100 * (np.float64(dim) / rated - 1)), 2)


def _curves(sheet: _Sheet) -> dict[str, tuple[str, Any]]:
    """Return the efficiency curve at the middle voltage, and the power limit by temperature."""
    rating_kw = sheet.number("PNomConv")
    profile = "ProfilPIOV2" if sheet.points("ProfilPIOV2") else "ProfilPIO"
    curve = [(into, out) for into, out in sheet.points(profile) if into > 0 and out > 0]
    curve = curve if len(curve) > 2 else []
    limits = {sheet.number("TPNom", 0.0) or 50.0: rating_kw}
    if (most_kw := sheet.number("PMaxOUT", 0.0)) > rating_kw:
        limits[min(sheet.number("TPMax", 25.0), min(limits) - 1)] = most_kw
    for air, power in (("TPLim1", "PLim1"), ("TPLimAbs", "PLimAbs")):
        if sheet.text(power) and sheet.number(air, 0.0) > max(limits):
            limits[sheet.number(air)] = sheet.number(power)
    airs_c = sorted(limits) if len(limits) > 1 else []

    def pct(part: float, whole: float) -> float:
        return round(100 * part / max(whole, 1e-9), 4)

    return {
        "inverter.curve_load_pct": (profile, tuple(pct(w / 1000, rating_kw) for _, w in curve)),
        "inverter.curve_efficiency_pct": (profile, tuple(pct(out, into) for into, out in curve)),
        "inverter.limit_air_c": ("TPNom", tuple(airs_c)),
        "inverter.limit_pct": ("PMaxOUT", tuple(pct(limits[c], rating_kw) for c in airs_c)),
    }


def _inputs(sheet: _Sheet) -> tuple[dict[str, tuple[str, Any]], list[Notice]]:
    """Return the tracker inputs, which stay automatic as far as the file does not give them."""
    trackers, terminals = sheet.number("NbMPPT", 0), sheet.number("NbInputs", 0)
    total_a, notes = sheet.number("IMaxDC"), []
    strings: int | str = max(int(terminals // trackers), 1) if trackers and terminals else "auto"
    if trackers and terminals and total_a / terminals > _MOST_STRING_A:
        strings = "auto"
        fact = (
            f"{sheet.name} has {total_a / terminals:,.0f} A on each pair of DC terminals, so its "
            "strings are taken to join in combiner boxes, as many as the current allows."
        )
        remedy = "If they do not, set inverter.strings_per_mppt."
        notes.append(Notice("combiner-boxes", fact, remedy))
    return {
        "inverter.mppts": ("NbMPPT", trackers or "auto"),
        "inverter.strings_per_mppt": ("NbInputs", strings),
        "inverter.max_mppt_a": ("IMaxDC", total_a / trackers if trackers else "auto"),
    }, notes


def _other_rating(sheet: _Sheet, iec_v: float) -> Iterator[Notice]:
    if 0 < (ul_v := sheet.number("VMaxUL", 0)) < iec_v:
        yield Notice(
            "lower-ul-rating",
            f"{sheet.name} is rated for {iec_v:,g} V under IEC rules, which is used, but for only "
            f"{ul_v:,g} V under UL rules.",
            "Where those apply, change module.max_system_v.",
        )


def _efficiency_pct(sheet: _Sheet) -> tuple[str, float]:
    """Return the European efficiency at the middle of three voltages, or else the single one."""
    text = sheet.text("EfficEuroV")
    if text := text.strip(",; "):
        count = 3 if re.search("[,;]", text) else 1
        given = sheet.numbers("EfficEuroV", count, "give three efficiencies, as in 98.5,98.3,97.8.")
        if middle := given[count // 2]:
            return "EfficEuroV", middle
    return "EfficEuro", sheet.number("EfficEuro")


def _read(path: str | os.PathLike[str], kind: str) -> _Sheet:
    try:
        file = open_text(path, max_bytes=MAX_BYTES)
    except NotTextError:
        raise InputError(
            f"{Path(path).name} is a binary file, as PVsyst wrote them before version 6.40. "
            "Save it anew in a later PVsyst, or type the datasheet's values."
        ) from None
    entries: dict[str, tuple[int, str]] = {}
    profiles: dict[str, list[tuple[int, str]]] = {}
    closed, points = False, list[tuple[int, str]]()
    for number, line in enumerate(file.read().split("\n"), 1):
        key, equals, value = line.partition("=")
        if value.strip().lower() == "tcubicprofile":
            points = profiles.setdefault(key.strip().lower(), [])
            entries.setdefault(key.strip().lower(), (number, value.strip()))
        elif key.strip().lower().startswith("point_"):
            points.append((number, value.strip()))
        elif key.lower().split() == ["end", "of", "tcubicprofile"]:
            points = []
        elif equals:
            entries.setdefault(key.strip().lower(), (number, value.strip()))
        elif closed := bool(re.fullmatch(rf"end\s+of\s+pvobject\s+{kind}", key.strip().lower())):
            break
    sheet = _Sheet(file.name, entries, profiles)
    found = sheet.text("PVObject_").lower()
    if found in _KINDS.keys() - {kind}:
        raise InputError(
            f"{file.name} describes {_KINDS[found]}. Choose the file of {_KINDS[kind]}."
        )
    if found != kind:
        raise InputError(
            f"{file.name} is not PVsyst's text file of {_KINDS[kind]}, which starts with "
            f"“PVObject_=”. Files from before version 6.40 are binary. {_REMEDY}"
        )
    if not closed:
        raise InputError(
            f"{file.name} is cut off: it lacks its last line, “End of PVObject "
            f"{sheet.text('PVObject_')}”. Copy or download it again."
        )
    return sheet
