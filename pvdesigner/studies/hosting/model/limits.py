"""Which voltage and load limits apply: the project's, or those that the network's file states."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.notices import Notice
from pvdesigner.physics.power_flow.network import Bus, Network
from pvdesigner.project.hosting import Hosting

_ANY_VOLTAGE_PU = 0.5, 1.5


class GridLimits(NamedTuple):
    min_voltage_pu: Array
    max_voltage_pu: Array
    """One entry a bus."""
    max_load_pct: Array
    """One entry a branch."""


def limits_of(network: Network, settings: Hosting) -> GridLimits:
    def holding(key: str, parts: Iterable[object], stated_as: str) -> list[float]:
        ours, theirs = settings.limit(key), settings.yields_to_network(key)
        return [(getattr(part, stated_as) if theirs else None) or ours for part in parts]

    slacks = {slack.bus for slack in network.slacks}
    pinned = [_is_pinned(bus) and bus.id in slacks for bus in network.buses]
    low_pu, high_pu = (
        np.where(pinned, any_pu, holding(key, network.buses, key))
        for key, any_pu in zip(("min_voltage_pu", "max_voltage_pu"), _ANY_VOLTAGE_PU, strict=True)
    )
    loads_pct = holding("max_line_load_pct", network.lines, "max_load_pct")
    loads_pct += holding("max_transformer_load_pct", network.transformers, "max_load_pct")
    return GridLimits(low_pu, high_pu, np.array(loads_pct))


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


def overridden_limits(network: Network, settings: Hosting) -> list[Notice]:
    """Name each of the network's own limits whose place another value of the project takes."""
    about, notices = dict(Hosting.settings()), []
    for key, values in own_limits(network).items():
        stated, ours = {value for value in values if value}, settings.limit(key)
        if stated - {ours} and not settings.yields_to_network(key):
            label, unit = about[key].label.lower(), about[key].unit
            fact = (
                f"The network's file states a {label} of {span(stated)} {unit}, and the study "
                f"uses {ours:g} {unit}."
            )
            cause = "hosting.limits" if settings.limits == "project" else f"hosting.{key}"
            remedy = f"To use the file's, set {cause} to “auto”."
            notices.append(Notice("network-limit-overridden", fact, remedy, cause))
    return notices


def span(values: Iterable[float]) -> str:
    """Spell one value, or the range of several."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:g}" for value in (ordered[0], ordered[-1])))
