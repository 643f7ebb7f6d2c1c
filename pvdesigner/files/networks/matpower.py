"""MATPOWER case files (Zimmerman et al., 2011), in format 1 or 2."""

import math
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import open_text
from pvdesigner.files.networks.matlab import run_statements
from pvdesigner.physics.power_flow.network import (
    MAX_MAGNITUDE,
    Bus,
    BusId,
    BusLoad,
    Generator,
    Line,
    Network,
    Slack,
    Transformer,
    listed,
    stated_voltage_limit,
)
from pvdesigner.physics.power_flow.topology import without_buses
from pvdesigner.project.hosting import bus_id

_MAX_BYTES = 10_000_000
_PLACEHOLDER_MVA = 9900
_VOLTAGE_CONTROLLED, _REFERENCE, _ISOLATED = 2, 3, 4


class _BusRow(NamedTuple):
    kind: float
    load_mw: float
    load_mvar: float
    shunt_mw: float
    shunt_mvar: float
    voltage_pu: float
    angle_deg: float
    base_kv: float


class _BranchRow(NamedTuple):
    start: float
    end: float
    r_pu: float
    x_pu: float
    b_pu: float
    rating_mva: float
    tap: float
    shift_deg: float
    status: float


class _GeneratorRow(NamedTuple):
    bus: float
    p_mw: float
    q_mvar: float
    voltage_pu: float
    status: float


def read_matpower(path: Path) -> Network:
    case = _case(path)
    base_mva = _rows(path, case, "baseMVA", [1])[0][0]
    if base_mva < 1e-6:
        raise InputError(f"{path.name}: baseMVA is {base_mva:g}. Give a number above zero.")
    rows = _rows(path, case, "bus", [1, 2, 3, 4, 5, 6, 8, 9, 10])
    buses = {bus_id(row[0]): _BusRow(*row[1:]) for row in rows}
    units = [_GeneratorRow(*row) for row in _rows(path, case, "gen", [1, 2, 3, 6, 8])]
    units = [unit for unit in units if unit.status > 0]
    held_pu = {bus_id(unit.bus): unit.voltage_pu for unit in reversed(units)}
    _refuse_unmodelled(path, case, {bus: row.kind for bus, row in buses.items() if bus in held_pu})
    slacks = {
        bus: Slack(bus, held_pu.get(bus, row.voltage_pu), row.angle_deg)
        for bus, row in buses.items()
        if row.kind == _REFERENCE
    }
    # As in MATPOWER, a reference bus without a running generator is a load bus.
    idle = [bus for bus in slacks if bus not in held_pu] if slacks.keys() & held_pu else []
    slacks = {bus: slack for bus, slack in slacks.items() if bus not in idle}
    voltage_kv = {bus: row.base_kv or 1.0 for bus, row in buses.items()}
    shunts = [BusLoad(bus, row.shunt_mw, -row.shunt_mvar) for bus, row in buses.items()]
    lines, transformers = [], []
    for number, cells in enumerate(_rows(path, case, "branch", [1, 2, 3, 4, 5, 6, 9, 10, 11]), 1):
        row = _BranchRow(*cells)
        start_kv, end_kv = (voltage_kv.get(bus_id(bus), 1.0) for bus in (row.start, row.end))
        if start_kv == end_kv and row.tap in (0, 1) and not row.shift_deg:
            lines.append(_line(number, row, base_mva, max(end_kv, 1e-3)))
        else:
            transformers.append(_transformer(number, row, base_mva, start_kv, end_kv))
            shunts += _charging(row, base_mva)
    unrated = [bus for bus, row in buses.items() if not row.base_kv]
    ids, warnings = [bus_id(row[0]) for row in rows], []
    if unrated:
        fact = f"No base voltage at {listed('bus', 'buses', unrated)}: amperes assume 1 kV."
        warnings.append(Notice("no-base-voltage", fact))
    if idle:
        fact = (
            f"No generator runs at the reference {listed('bus', 'buses', idle)}, so the voltage "
            "there is not held, as in MATPOWER."
        )
        warnings.append(Notice("idle-reference", fact))
    network = Network(
        name=path.name,
        buses=tuple(
            Bus(bus, voltage_kv[bus], min_voltage_pu=low, max_voltage_pu=high)
            for bus, (high, low) in zip(ids, _voltage_limits(case["bus"]), strict=True)
        ),
        slacks=tuple(slacks.values()),
        lines=tuple(lines),
        transformers=tuple(transformers),
        loads=tuple(
            BusLoad(bus, row.load_mw, row.load_mvar)
            for bus, row in buses.items()
            if row.load_mw or row.load_mvar
        ),
        generators=tuple(
            Generator(bus_id(unit.bus), unit.p_mw, unit.q_mvar)
            for unit in units
            if bus_id(unit.bus) not in slacks
        ),
        shunts=tuple(shunt for shunt in shunts if shunt.p_mw or shunt.q_mvar),
        warnings=tuple(warnings),
    )
    return without_buses(network, {bus for bus, row in buses.items() if row.kind == _ISOLATED})


def _case(path: Path) -> dict[str, Array]:
    """Return the fields of the structure that the file returns, or its plain variables."""
    text = open_text(path, max_bytes=_MAX_BYTES).read()
    variables = run_statements(path.name, text)
    returned = re.search(r"^[ \t]*function[ \t]+(\w+)[ \t]*=", text, re.MULTILINE)
    prefix = f"{returned[1] if returned else 'mpc'}."
    fields = {k.removeprefix(prefix): v for k, v in variables.items() if k.startswith(prefix)}
    return fields or variables


def _rows(path: Path, case: dict[str, Array], name: str, columns: list[int]) -> list[list[float]]:
    """Return some columns of a matrix, counted from 1 as in MATPOWER's manual."""
    if name not in case or case[name].shape[1] < max(columns):
        raise InputError(
            f"{path.name} has no matrix “{name}” of at least {max(columns)} columns. "
            "Choose a whole MATPOWER case."
        )
    chosen = case[name][:, np.array(columns) - 1]
    for row, column in np.argwhere(~(np.abs(chosen) <= MAX_MAGNITUDE))[:1]:
        raise InputError(
            f"{path.name}, “{name}”, row {row + 1}, column {columns[column]}: cannot use "
            f"{chosen[row, column]:g}. Give a finite number."
        )
    return chosen.tolist()


def _voltage_limits(bus: Array) -> list[list[float | None]]:
    """Return each bus's Vmax and Vmin, or None for one that the case leaves open."""
    rows = bus[:, 11:13].tolist() if bus.shape[1] >= 13 else [[0, 0]] * len(bus)
    return [[stated_voltage_limit(value) for value in row] for row in rows]


def _refuse_unmodelled(path: Path, case: dict[str, Array], generating: dict[BusId, float]) -> None:
    if controlled := [bus for bus, kind in generating.items() if kind == _VOLTAGE_CONTROLLED]:
        raise InputError(
            f"{path.name}: generators control the voltage at {listed('bus', 'buses', controlled)}, "
            "which is not modelled. Change the bus type from 2 to 1, for fixed P and Q."
        )
    if "dcline" in case and case["dcline"].size:
        raise InputError(f"{path.name}: “dcline” is not modelled. Replace each with two loads.")


def _known_mva(row: _BranchRow) -> float:
    return row.rating_mva if 0 < row.rating_mva < _PLACEHOLDER_MVA else 0.0


def _line(number: int, row: _BranchRow, base_mva: float, voltage_kv: float) -> Line:
    base_ohm = voltage_kv**2 / base_mva
    return Line(
        number,
        bus_id(row.start),
        bus_id(row.end),
        length_km=1.0,
        r_ohm_per_km=row.r_pu * base_ohm,
        x_ohm_per_km=row.x_pu * base_ohm,
        c_nf_per_km=row.b_pu / base_ohm / (2 * math.pi * Slack.frequency_hz) * 1e9,
        rating_a=_known_mva(row) * 1000 / (math.sqrt(3) * voltage_kv) or None,
        open="no" if row.status else "both",
    )


def _transformer(
    number: int, row: _BranchRow, base_mva: float, start_kv: float, end_kv: float
) -> Transformer:
    """MATPOWER's tap is at the "from" end, which therefore takes the high-voltage role."""
    power_mva = _known_mva(row) or base_mva
    percent = 100 * power_mva / base_mva
    return Transformer(
        number,
        bus_id(row.start),
        bus_id(row.end),
        power_mva,
        start_kv,
        end_kv,
        vk_pct=math.copysign(math.hypot(row.r_pu, row.x_pu), row.x_pu) * percent,
        vkr_pct=row.r_pu * percent,
        hv_tap_pct=((row.tap or 1) - 1) * 100,
        shift_deg=row.shift_deg,
        rating_pct=100.0 if _known_mva(row) else 0.0,
        open="no" if row.status else "both",
    )


def _charging(row: _BranchRow, base_mva: float) -> list[BusLoad]:
    """Return a transformer's line charging as a shunt at each end."""
    half_mvar = -row.b_pu / 2 * base_mva * bool(row.status)
    tapped_mvar = half_mvar / max(row.tap or 1, 0.01) ** 2
    return [BusLoad(bus_id(row.start), 0.0, tapped_mvar), BusLoad(bus_id(row.end), 0.0, half_mvar)]
