"""A balanced distribution network, as a planner's tables describe it.

The records' fields are also the columns of the CSV tables. This module needs no numerics, so the
window can draw a network before they have loaded.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from pvdesigner.base.notices import Notice

BusId: TypeAlias = int | str
"""A bus as its network names it."""

MAX_BUSES = 20_000
MAX_MAGNITUDE = 1e12
"""No number in a network file may be larger, so that none of its products overflows."""

OpenEnd: TypeAlias = Literal["no", "from", "to", "both"]
"""Where a branch is switched off. A cable that is open at one end still draws charging current."""


@dataclass(frozen=True)
class Bus:
    id: BusId
    voltage_kv: float
    name: str = ""
    x: float | None = None
    y: float | None = None
    candidate: bool | None = None
    """Whether PV may be built here. If this is not said, it may where there is load."""
    station_limit_mw: float | None = None
    min_voltage_pu: float | None = None
    max_voltage_pu: float | None = None
    """The network's own limits, like each branch's ``max_load_pct``. A study may use others."""


@dataclass(frozen=True)
class Line:
    """A pi section. One without impedance stands for a closed switch."""

    id: BusId
    from_bus: BusId
    to_bus: BusId
    length_km: float
    r_ohm_per_km: float
    x_ohm_per_km: float
    c_nf_per_km: float = 0.0
    g_us_per_km: float = 0.0
    rating_a: float | None = None
    open: OpenEnd = "no"
    name: str = ""
    max_load_pct: float | None = None

    @property
    def ends(self) -> tuple[BusId, BusId]:
        return self.from_bus, self.to_bus

    @property
    def is_switch(self) -> bool:
        return not self.length_km or not (self.r_ohm_per_km or self.x_ohm_per_km)

    @property
    def label(self) -> str:
        return f"line {self.id} (bus {self.from_bus} to {self.to_bus})"


@dataclass(frozen=True)
class Transformer:
    """Two windings with a fixed tap. ``open`` calls the high-voltage side "from"."""

    id: BusId
    hv_bus: BusId
    lv_bus: BusId
    power_mva: float
    hv_kv: float
    lv_kv: float
    vk_pct: float
    vkr_pct: float
    iron_loss_kw: float = 0.0
    no_load_current_pct: float = 0.0
    hv_tap_pct: float = 0.0
    lv_tap_pct: float = 0.0
    shift_deg: float = 0.0
    rating_pct: float = 100.0
    """The allowed current as a share of that at ``power_mva``, or 0 if it is unknown."""
    open: OpenEnd = "no"
    name: str = ""
    max_load_pct: float | None = None

    @property
    def ends(self) -> tuple[BusId, BusId]:
        return self.hv_bus, self.lv_bus

    @property
    def label(self) -> str:
        return f"transformer {self.id} (bus {self.hv_bus} to {self.lv_bus})"


@dataclass(frozen=True)
class Slack:
    """An ideal source."""

    bus: BusId
    voltage_pu: float
    angle_deg: float = 0.0
    frequency_hz: float = 50.0


@dataclass(frozen=True)
class BusLoad:
    """Nominal power drawn: whatever the voltage by a load, and at 1 pu by a shunt."""

    bus: BusId
    p_mw: float
    q_mvar: float = 0.0


@dataclass(frozen=True)
class Generator:
    """Power fed in: always, or by PV under 1,000 W/m² on the conventional plane."""

    bus: BusId
    p_mw: float
    q_mvar: float = 0.0
    kind: Literal["constant", "pv"] = "constant"


Branch: TypeAlias = Line | Transformer


@dataclass(frozen=True)
class Network:
    name: str
    buses: tuple[Bus, ...]
    slacks: tuple[Slack, ...]
    lines: tuple[Line, ...] = ()
    transformers: tuple[Transformer, ...] = ()
    loads: tuple[BusLoad, ...] = ()
    generators: tuple[Generator, ...] = ()
    shunts: tuple[BusLoad, ...] = ()
    warnings: tuple[Notice, ...] = ()

    @cached_property
    def branches(self) -> tuple[Branch, ...]:
        return (*self.lines, *self.transformers)

    @cached_property
    def position(self) -> dict[BusId, int]:
        """Each bus's place in ``buses``, and so in every array with an entry a bus."""
        return {bus.id: index for index, bus in enumerate(self.buses)}

    @cached_property
    def candidate_buses(self) -> tuple[BusId, ...]:
        """Where PV may be built, unless the project lists sites of its own."""
        loaded = {load.bus for load in self.loads if load.p_mw > 0}
        loaded -= {slack.bus for slack in self.slacks}
        if any(bus.candidate for bus in self.buses):
            return tuple(bus.id for bus in self.buses if bus.candidate)
        return tuple(bus.id for bus in self.buses if bus.candidate is None and bus.id in loaded)


def stated_voltage_limit(limit_pu: float) -> float | None:
    """Return None for a placeholder, such as 0, 2 or infinity."""
    return limit_pu if 0 < limit_pu < 2 else None


def listed(singular: str, plural: str, items: Iterable[object], most: int = 8) -> str:
    """Name a few things for a message: "bus 3", or "buses 3, 4 and 20 more"."""
    words = [str(item)[:60] for item in items]
    if len(words) == 1:
        return f"{singular} {words[0]}"
    if len(words) > most:
        words[most:] = [f"{len(words) - most:,} more"]
    return f"{plural} {', '.join(words[:-1])} and {words[-1]}"
