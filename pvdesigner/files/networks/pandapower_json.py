"""pandapower's JSON format, read as plain tables.

The file names Python modules and classes, which pandapower itself would import. Here they are
never looked at.
"""

import cmath
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.base.tables import open_text
from pvdesigner.physics.power_flow.network import (
    MAX_MAGNITUDE,
    Bus,
    BusId,
    BusLoad,
    Generator,
    Line,
    Network,
    OpenEnd,
    Slack,
    Transformer,
    listed,
    stated_voltage_limit,
)
from pvdesigner.physics.power_flow.topology import without_buses
from pvdesigner.project.hosting import bus_id

_MAX_BYTES = 100_000_000
_PLACEHOLDER_KA = 99
_MODELLED = {
    *("line", "trafo", "ext_grid", "gen", "load", "sgen", "storage", "shunt"),
    *("asymmetric_load", "asymmetric_sgen"),
}
_OTHER_MODELS = {
    "trafo_model": "t",
    "trafo_loading": "current",
    "consider_line_temperature": False,
    "distributed_slack": False,
    "neglect_open_switch_branches": False,
    "switch_rx_ratio": 2,
    "tdpf": False,
}
"""The saved options that would change pandapower's result, each with the value that is used."""


@dataclass(frozen=True)
class _Element:
    """One row of a table."""

    place: str
    id: BusId
    cells: dict[str, Any]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place} {self.id}: {message}")

    def number(self, column: str, default: float | None = None) -> float:
        value = self.cells.get(column)
        if value is None or value != value:  # pandas writes a gap as null or as NaN.
            if default is None:
                raise self.error(f"“{column}” has no value. Give one, in pandapower 2 or later.")
            return default
        if not isinstance(value, int | float) or abs(value) > MAX_MAGNITUDE:
            raise self.error(f"cannot use {str(value)[:40]} for “{column}”. Give a number.")
        return float(value)

    def positive(self, column: str, default: float | None = None) -> float:
        if (value := self.number(column, default)) <= 0:
            raise self.error(f"“{column}” is {value:g}. Give a number above zero.")
        return value

    def limit(self, column: str) -> float:
        """Return an optional limit, or 0 for a gap or for anything that limits nothing."""
        value = self.cells.get(column)
        return float(value) if isinstance(value, int | float) and 0 < value < 1e6 else 0.0

    def bus(self, column: str = "bus") -> BusId:
        return bus_id(self.number(column))

    def text(self, column: str) -> str:
        value = self.cells.get(column)
        return "" if value is None else str(value).encode(errors="replace").decode()

    @property
    def in_service(self) -> bool:
        return bool(self.cells.get("in_service", True))


def read_pandapower(path: Path) -> Network:
    content, tables = _load(path)
    live = {name: [row for row in rows if row.in_service] for name, rows in tables.items()}
    _refuse_unmodelled(live)
    frequency_hz = _Element(f"{path.name},", "settings", content).positive("f_hz", 50)
    switches = tables.get("switch", [])
    opened = {
        (switch.text("et"), switch.bus("element"), switch.bus())
        for switch in switches
        if not switch.cells.get("closed", True)
    }
    options = saved if isinstance(saved := content.get("user_pf_options"), dict) else {}
    has_angles = options.get("calculate_voltage_angles", True) not in (False, 0)
    geodata = {row.id: row for row in tables.get("bus_geodata", [])}

    def rows(*names: str) -> list[_Element]:
        return [row for name in names for row in live.get(name, [])]

    network = Network(
        name=path.name,
        buses=tuple(_bus(row, geodata.get(row.id)) for row in tables["bus"]),
        slacks=tuple(
            Slack(
                row.bus(),
                row.number("vm_pu"),
                row.number("va_degree", 0) * has_angles,
                frequency_hz,
            )
            for row in rows("ext_grid", "gen")
        ),
        lines=(*(_line(row, opened) for row in tables.get("line", [])), *_couplers(switches)),
        transformers=tuple(
            _transformer(row, opened, has_angles) for row in tables.get("trafo", [])
        ),
        loads=tuple(BusLoad(row.bus(), *_power(row)) for row in rows("load", "asymmetric_load")),
        generators=(
            *(_generator(row) for row in rows("sgen", "asymmetric_sgen")),
            *(Generator(row.bus(), *_power(row, sign=-1)) for row in rows("storage")),
        ),
        shunts=tuple(_shunts(rows("shunt"), tables["bus"])),
        warnings=tuple(_remarks(live, options)),
    )
    return without_buses(network, {row.id for row in tables["bus"] if not row.in_service})


def _load(path: Path) -> tuple[dict[str, Any], dict[str, list[_Element]]]:
    text = open_text(path, max_bytes=_MAX_BYTES).read()
    advice = "Save the network with pandapower's to_json."
    try:
        content = _unwrap(json.loads(text))
        tables = {
            name: _elements(f"{path.name}, {name[:40]}", _unwrap(entry))
            for name, entry in content.items()
            if isinstance(entry, dict)
            and entry.get("_class") in ("DataFrame", "GeoDataFrame")
            and not name.startswith(("res_", "_"))
        }
    except json.JSONDecodeError as error:
        raise InputError(f"{path.name} is not valid JSON ({error}). {advice}") from None
    except (AttributeError, KeyError, TypeError, ValueError, RecursionError):
        raise InputError(f"{path.name} is not laid out as a pandapower network. {advice}") from None
    if "sn_kva" in content and "sn_mva" not in content:
        raise InputError(
            f"{path.name} is in the old format of pandapower 1, with powers in kW. Open it with "
            "from_json in a current pandapower, which converts it, and save it again with to_json."
        )
    if "bus" not in tables:
        raise InputError(f"{path.name} has no table of buses. {advice}")
    return content, tables


def _unwrap(entry: Any) -> Any:
    inner = entry.get("_object", entry)
    return json.loads(inner) if isinstance(inner, str) else inner


def _elements(place: str, frame: dict[str, Any]) -> list[_Element]:
    if "features" in frame:  # Geometry only.
        return []
    if "data" not in frame:  # Older files store a table column by column.
        ids: Any = next(iter(frame.values()), {})
        return [_Element(place, bus_id(i), {k: v[i] for k, v in frame.items()}) for i in ids]
    columns = [str(column) for column in frame["columns"]]
    return [
        _Element(place, bus_id(str(index)), dict(zip(columns, cells, strict=True)))
        for index, cells in zip(frame["index"], frame["data"], strict=True)
    ]


def _refuse_unmodelled(live: dict[str, list[_Element]]) -> None:
    for name, rows in live.items():
        columns = rows[0].cells if rows and name not in _MODELLED else {}
        if "in_service" in columns and any("bus" in column.split("_") for column in columns):
            raise InputError(
                f"{listed(rows[0].place, rows[0].place, (row.id for row in rows))}: this kind of "
                "element is not modelled. Replace it with lines, two-winding transformers, loads "
                "or static generators, or take it out of service."
            )
    for row in live.get("gen", []):
        if not row.cells.get("slack"):
            raise row.error(
                f"it controls the voltage of bus {row.bus()}, which is not modelled. Make it a "
                "static generator (sgen) or a slack."
            )
    for row in live.get("load", []):
        if shares := [key for key in row.cells if key.startswith("const_") and row.number(key, 0)]:
            raise row.error(f"only constant power is modelled. Set “{shares[0][:40]}” to 0.")
    for row in (*live.get("trafo", []), *live.get("shunt", [])):
        for key in ("tap_dependency_table", "tap_dependent_impedance", "step_dependency_table"):
            if row.number(key, 0):
                raise row.error(f"“{key}” is not modelled. Enter the present step's values.")


def _remarks(live: dict[str, list[_Element]], options: dict[str, Any]) -> Iterator[Notice]:
    if other := [key for key, used in _OTHER_MODELS.items() if options.get(key, used) != used]:
        yield Notice(
            "options-not-applied",
            f"Not applied: the file's saved power flow {listed('option', 'options', other)}.",
        )
    if live.get("asymmetric_load") or live.get("asymmetric_sgen"):
        yield Notice(
            "phases-summed",
            "The phases of asymmetric loads and generators are summed: unbalance is not modelled.",
        )
    if live.get("controller"):
        yield Notice(
            "controllers-not-run",
            "The file's controllers are not run: taps and powers stay as they were saved.",
        )
    if any(row.number("scaling", 1) != 1 for row in live.get("load", [])):
        yield Notice(
            "loads-scaled",
            "Nominal loads include the file's “scaling” column. The load scale comes on top.",
        )


def _bus(row: _Element, geodata: _Element | None) -> Bus:
    try:
        point = geodata.cells if geodata else {}
        x, y = (point["x"], point["y"]) if point else json.loads(row.text("geo"))["coordinates"]
        place = (float(x), float(y)) if abs(x) + abs(y) < MAX_MAGNITUDE else (None, None)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        place = (None, None)  # The map then draws a tree.
    low, high = (stated_voltage_limit(row.limit(key)) for key in ("min_vm_pu", "max_vm_pu"))
    name, level_kv = row.text("name"), row.number("vn_kv")
    return Bus(row.id, level_kv, name, place[0], place[1], min_voltage_pu=low, max_voltage_pu=high)


def _open_end(row: _Element, kind: str, ends: list[BusId], opened: set[Any]) -> OpenEnd:
    start, end = ((kind, row.id, bus) in opened or not row.in_service for bus in ends)
    return "both" if start and end else "from" if start else "to" if end else "no"


def _line(row: _Element, opened: set[Any]) -> Line:
    ends = [row.bus("from_bus"), row.bus("to_bus")]
    parallel, rating_ka = row.positive("parallel", 1), row.number("max_i_ka", 0)
    rating_a = rating_ka * 1000 * parallel * row.positive("df", 1)
    return Line(
        row.id,
        ends[0],
        ends[1],
        length_km=row.number("length_km"),
        r_ohm_per_km=row.number("r_ohm_per_km") / parallel,
        x_ohm_per_km=row.number("x_ohm_per_km") / parallel,
        c_nf_per_km=row.number("c_nf_per_km", 0) * parallel,
        g_us_per_km=row.number("g_us_per_km", 0) * parallel,
        rating_a=rating_a if 0 < rating_ka < _PLACEHOLDER_KA else None,
        open=_open_end(row, "l", ends, opened),
        name=row.text("name"),
        max_load_pct=row.limit("max_loading_percent") or None,
    )


def _couplers(switches: list[_Element]) -> Iterator[Line]:
    for row in switches:
        if row.text("et") == "b" and row.cells.get("closed", True):
            start, end = row.bus(), row.bus("element")
            x_ohm = row.number("z_ohm", 0) / math.sqrt(5)  # pandapower takes R/X as 2.
            rating_a = max(row.number("in_ka", 0), 0) * 1000 or None
            if start != end:
                yield Line(f"switch {row.id}", start, end, 1, 2 * x_ohm, x_ohm, rating_a=rating_a)


def _transformer(row: _Element, opened: set[Any], has_angles: bool) -> Transformer:
    ends = [row.bus("hv_bus"), row.bus("lv_bus")]
    parallel = row.positive("parallel", 1)
    hv_tap, lv_tap = (_tap(row, "tap", side) * _tap(row, "tap2", side) for side in ("hv", "lv"))
    return Transformer(
        row.id,
        ends[0],
        ends[1],
        power_mva=row.number("sn_mva") * parallel,
        hv_kv=row.number("vn_hv_kv"),
        lv_kv=row.number("vn_lv_kv"),
        vk_pct=row.number("vk_percent"),
        vkr_pct=row.number("vkr_percent"),
        iron_loss_kw=row.number("pfe_kw", 0) * parallel,
        no_load_current_pct=abs(row.number("i0_percent", 0)),
        hv_tap_pct=round((abs(hv_tap) - 1) * 100, 12),
        lv_tap_pct=round((abs(lv_tap) - 1) * 100, 12),
        shift_deg=row.number("shift_degree", 0) * has_angles
        + math.degrees(cmath.phase(hv_tap) - cmath.phase(lv_tap)),
        rating_pct=100 * row.positive("df", 1),
        open=_open_end(row, "t", ends, opened),
        name=row.text("name"),
        max_load_pct=row.limit("max_loading_percent") or None,
    )


def _tap(row: _Element, changer: str, side: str) -> complex:
    """Return the factor by which a tap changer multiplies one winding's voltage."""
    if f"{changer}_changer_type" in row.cells:
        kind = row.text(f"{changer}_changer_type")
    else:
        kind = "Ideal" if row.number(f"{changer}_phase_shifter", 0) else "Ratio"
    if row.text(f"{changer}_side") != side or kind not in ("Ideal", "Ratio", "Symmetrical"):
        return 1
    steps = row.number(f"{changer}_pos", math.nan) - row.number(f"{changer}_neutral", math.nan)
    if math.isnan(steps):  # pandapower ignores a tap that lacks either.
        return 1
    change = steps * row.number(f"{changer}_step_percent", 0) / 100
    step_rad = math.radians(row.number(f"{changer}_step_degree", 0))
    if kind == "Ideal":
        return cmath.rect(1, steps * step_rad or 2 * math.asin(max(-1, min(change / 2, 1))))
    return 1 + cmath.rect(change, step_rad)


def _power(row: _Element, sign: int = 1) -> tuple[float, float]:
    phases = ("_a", "_b", "_c") if "p_a_mw" in row.cells else ("",)
    scale = sign * row.number("scaling", 1)
    return (
        scale * sum(row.number(f"p{phase}_mw") for phase in phases),
        scale * sum(row.number(f"q{phase}_mvar", 0) for phase in phases),
    )


def _generator(row: _Element) -> Generator:
    words = f"{row.text('type')} {row.text('name')}".lower()
    is_pv = re.search(r"(?<![a-z])pv(?![a-z])|solar|photovolt", words)
    return Generator(row.bus(), *_power(row), kind="pv" if is_pv else "constant")


def _shunts(rows: list[_Element], buses: list[_Element]) -> Iterator[BusLoad]:
    voltage_kv = {row.id: row.number("vn_kv") for row in buses}
    for row in rows:
        bus_kv = voltage_kv.get(row.bus(), 1)
        scale = row.number("step", 1) * (bus_kv / max(row.positive("vn_kv", bus_kv), 1e-3)) ** 2
        yield BusLoad(row.bus(), row.number("p_mw", 0) * scale, row.number("q_mvar") * scale)
