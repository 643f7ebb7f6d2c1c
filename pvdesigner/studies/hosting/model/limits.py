"""Which voltage and load limits apply: the project's, or those that the network's file states."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.network import Bus, Network
from pvdesigner.project.hosting import Hosting

USE_OWN_LIMITS = "To use them, give --set hosting.limits=network."
"""The window replaces this sentence by a button."""
_ANY_VOLTAGE_PU = 0.5, 1.5


class Limits(NamedTuple):
    min_voltage_pu: Array
    max_voltage_pu: Array
    """One entry a bus."""
    max_load_pct: Array
    """One entry a branch."""


def limits_of(network: Network, settings: Hosting) -> Limits:
    bands = [(settings.min_voltage_pu, settings.max_voltage_pu)] * len(network.buses)
    loads_pct = [settings.max_line_load_pct] * len(network.lines)
    loads_pct += [settings.max_transformer_load_pct] * len(network.transformers)
    if settings.limits == "network":
        slacks = {slack.bus for slack in network.slacks}
        bands = [
            _ANY_VOLTAGE_PU
            if _is_pinned(bus) and bus.id in slacks
            else (bus.min_voltage_pu or low, bus.max_voltage_pu or high)
            for bus, (low, high) in zip(network.buses, bands, strict=True)
        ]
        loads_pct = [
            branch.max_load_pct or usual
            for branch, usual in zip(network.branches, loads_pct, strict=True)
        ]
    low_pu, high_pu = np.array(bands).T
    return Limits(low_pu, high_pu, np.array(loads_pct))


def _is_pinned(bus: Bus) -> bool:
    """A case gives its slack equal limits to hold its voltage, which the slack does anyway."""
    return bus.min_voltage_pu is not None and bus.min_voltage_pu == bus.max_voltage_pu


def own_limits(network: Network) -> dict[str, list[float | None]]:
    """Return what each bus, line or transformer states in place of a key of the project."""
    slacks = {slack.bus for slack in network.slacks}
    buses = [bus for bus in network.buses if not (_is_pinned(bus) and bus.id in slacks)]
    return {
        "min_voltage_pu": [bus.min_voltage_pu for bus in buses],
        "max_voltage_pu": [bus.max_voltage_pu for bus in buses],
        "max_line_load_pct": [line.max_load_pct for line in network.lines],
        "max_transformer_load_pct": [unit.max_load_pct for unit in network.transformers],
    }


def unused_limits(network: Network, settings: Hosting) -> str:
    """Name the network's own limits where they differ from the project's that are in use."""
    if settings.limits == "network":
        return ""
    about, parts = dict(Hosting.settings()), []
    for key, values in own_limits(network).items():
        stated, ours = {value for value in values if value}, getattr(settings, key)
        if stated - {ours}:
            label, unit = about[key].label.lower(), about[key].unit
            parts.append(f"{label} {span(stated)} {unit} (the project has {ours:g})")
    if not parts:
        return ""
    return f"The network's file states limits of its own: {', '.join(parts)}. {USE_OWN_LIMITS}"


def span(values: Iterable[float]) -> str:
    """Spell one value, or the range of several."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:g}" for value in (ordered[0], ordered[-1])))
