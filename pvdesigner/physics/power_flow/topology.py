"""Check that a network hangs together, and find a place on the map for each bus."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.physics.power_flow.network import (
    MAX_BUSES,
    BusId,
    Line,
    Network,
    Transformer,
    listed,
)

_PLACEHOLDER_A = 99_999
"""No line carries this much, so such a rating stands for "unknown"."""


def checked(network: Network) -> Network:
    """Return the network without its dead ends, or raise InputError naming the first fault."""
    if not 2 <= len(network.buses) <= MAX_BUSES:
        raise InputError(
            f"{network.name} has {len(network.buses):,} buses. A study needs 2 to {MAX_BUSES:,}."
        )
    if fault := next(_faults(network), None):
        raise InputError(f"{network.name}: {fault}")
    network = replace(network, lines=tuple(map(_without_placeholder, network.lines)))
    network = _without_islands(network)
    unrated = [line.id for line in network.lines if _needs_rating(line)]
    unrated_units = [unit.id for unit in network.transformers if not unit.rating_pct]
    warnings = [
        Notice(
            "rating-unknown",
            f"The rating of {listed(noun, noun + 's', ids, 4)} is unknown, so no current limit "
            "applies there.",
        )
        for noun, ids in (("line", unrated), ("transformer", unrated_units))
        if ids
    ]
    return replace(network, warnings=(*network.warnings, *warnings))


def _without_placeholder(line: Line) -> Line:
    return replace(line, rating_a=None) if (line.rating_a or 0) >= _PLACEHOLDER_A else line


def _needs_rating(line: Line) -> bool:
    return line.open == "no" and not line.rating_a and not line.is_switch


def _faults(network: Network) -> Iterator[str]:
    for noun, ids in (
        ("bus", [bus.id for bus in network.buses]),
        ("line", [line.id for line in network.lines]),
        ("transformer", [unit.id for unit in network.transformers]),
        ("the slack at bus", [slack.bus for slack in network.slacks]),
    ):
        for name, count in Counter(ids).items():
            if count > 1:
                yield f"{noun} {name} is listed {count} times. Keep one, or rename the others."
    if not network.slacks:
        yield "there is no slack bus. Give the bus at which the upstream grid feeds in."
    if len({slack.frequency_hz for slack in network.slacks}) > 1:
        yield "the slack buses differ in frequency. Give them all the same."
    voltage_kv = {bus.id: bus.voltage_kv for bus in network.buses}
    for bus, level_kv in voltage_kv.items():
        if not 0.01 <= level_kv <= 2000:
            yield f"bus {bus} is rated {level_kv:g} kV. Give its voltage in kV, 0.01 to 2,000."
    for each in network.buses:
        if (each.min_voltage_pu or 0) > (each.max_voltage_pu or math.inf):
            yield f"bus {each.id} has a lowest voltage above its highest. Swap them."
    for label, bus in _references(network):
        if bus not in voltage_kv:
            yield f"{label} names bus {bus}, which is not among the buses. Add or correct it."
    for slack in network.slacks:
        if not 0.5 <= slack.voltage_pu <= 1.5:
            yield f"the slack at bus {slack.bus} holds {slack.voltage_pu:g} pu. Use 0.5 to 1.5."
    for branch in network.branches:
        if branch.open == "no" and len(set(branch.ends)) == 1:
            yield f"{branch.label} joins a bus to itself. Correct one end."
    for line in network.lines:
        if line.length_km < 0:
            yield f"{line.label} has a negative length. Give its length in km."
        if line.r_ohm_per_km < 0:
            yield f"{line.label} has a negative resistance. Give a resistance of zero or more."
        start_kv, end_kv = (voltage_kv[bus] for bus in line.ends)
        if line.open != "both" and not math.isclose(start_kv, end_kv, rel_tol=0.15):
            yield f"{line.label} joins {start_kv:g} kV to {end_kv:g} kV. Make it a transformer."
    for unit in network.transformers:
        yield from _transformer_faults(unit, voltage_kv)


def _references(network: Network) -> Iterator[tuple[str, BusId]]:
    yield from ((branch.label, bus) for branch in network.branches for bus in branch.ends)
    yield from (("a slack", slack.bus) for slack in network.slacks)
    yield from (("a load", load.bus) for load in network.loads)
    yield from (("a generator", unit.bus) for unit in network.generators)
    yield from (("a shunt", shunt.bus) for shunt in network.shunts)


def _transformer_faults(unit: Transformer, voltage_kv: dict[BusId, float]) -> Iterator[str]:
    if unit.power_mva <= 0:
        yield f"{unit.label} is rated {unit.power_mva:g} MVA. Give its rated power."
    if unit.vkr_pct < 0:
        yield f"{unit.label} has a negative resistance, vkr. Give a resistance of zero or more."
    if abs(unit.vkr_pct) > abs(unit.vk_pct):
        yield f"{unit.label} has a resistive part, vkr, above its whole impedance, vk. Swap them."
    if max(abs(unit.hv_tap_pct), abs(unit.lv_tap_pct)) > 90:
        yield f"{unit.label} has a tap of more than 90 %. Give the change from its rated voltage."
    for bus, winding_kv in zip(unit.ends, (unit.hv_kv, unit.lv_kv), strict=True):
        if not 0.5 <= winding_kv / voltage_kv[bus] <= 2:
            yield (
                f"{unit.label} has a {winding_kv:g} kV winding on bus {bus}, which is at "
                f"{voltage_kv[bus]:g} kV. Swap its buses, or correct the voltage."
            )


def feeding_tree(network: Network) -> dict[BusId, BusId | None]:
    """Return, for each bus that a slack reaches, the bus that feeds it, nearest buses first."""
    neighbours = defaultdict(list)
    for start, end in (branch.ends for branch in network.branches if branch.open == "no"):
        neighbours[start].append(end)
        neighbours[end].append(start)
    feeder: dict[BusId, BusId | None] = {slack.bus: None for slack in network.slacks}
    queue = list(feeder)
    for bus in queue:
        for other in neighbours[bus]:
            if other not in feeder:
                feeder[other] = bus
                queue.append(other)
    return feeder


def distances(network: Network) -> tuple[list[float], bool]:
    """Return each bus's distance from its slack along the feeder, and whether that is in km.

    A network without lengths, such as a MATPOWER case, counts its branches instead.
    """
    in_km = any(line.length_km != 1 and not line.is_switch for line in network.lines)
    length = {
        frozenset(line.ends): line.length_km * (not line.is_switch)
        for line in network.lines
        if line.open == "no"
    }
    far: dict[BusId | None, float] = {}
    for bus, parent in feeding_tree(network).items():
        step = length.get(frozenset((bus, parent)), 0.0) if in_km else 1.0  # type: ignore[arg-type]
        far[bus] = 0.0 if parent is None else far[parent] + step
    return [far[bus.id] for bus in network.buses], in_km


def _without_islands(network: Network) -> Network:
    fed = feeding_tree(network)
    cut_off = [bus.id for bus in network.buses if bus.id not in fed]
    if not cut_off:
        return network
    place = listed("bus", "buses", cut_off)
    powered = {load.bus for load in network.loads if load.p_mw or load.q_mvar}
    powered |= {unit.bus for unit in network.generators if unit.p_mw or unit.q_mvar}
    if not powered.isdisjoint(cut_off) or len(fed) < 2:
        raise InputError(
            f"{network.name} has an island: no closed line or transformer joins {place} to a "
            "slack bus. Connect the island, give it a slack or remove it."
        )
    warning = Notice("island-left-out", f"Left out, with no load and no path to a slack: {place}.")
    trimmed = without_buses(network, set(cut_off))
    return replace(trimmed, warnings=(*network.warnings, warning))


def without_buses(network: Network, gone: set[BusId]) -> Network:
    """Remove buses with all that is on them. A line to one stays, open at that end."""
    return replace(
        network,
        buses=tuple(bus for bus in network.buses if bus.id not in gone),
        slacks=tuple(slack for slack in network.slacks if slack.bus not in gone),
        lines=tuple(stub for line in network.lines if (stub := _stub(line, gone))),
        transformers=tuple(unit for unit in network.transformers if gone.isdisjoint(unit.ends)),
        loads=tuple(load for load in network.loads if load.bus not in gone),
        generators=tuple(unit for unit in network.generators if unit.bus not in gone),
        shunts=tuple(shunt for shunt in network.shunts if shunt.bus not in gone),
    )


def _stub(line: Line, gone: set[BusId]) -> Line | None:
    if gone.isdisjoint(line.ends):
        return line
    kept, closed_end = (line.to_bus, "to") if line.from_bus in gone else (line.from_bus, "from")
    if kept in gone or line.is_switch or line.open in (closed_end, "both"):
        return None
    return replace(line, from_bus=kept, to_bus=kept, open="to")


def map_positions(network: Network) -> list[tuple[float, float]]:
    """Return each bus's own coordinates or, unless all have them, a tree hanging from the slack."""
    given = [(bus.x, bus.y) for bus in network.buses if bus.x is not None and bus.y is not None]
    if len(given) == len(network.buses) and len(set(given)) > 1:
        return given
    return tree_positions(network)


def tree_positions(network: Network) -> list[tuple[float, float]]:
    """Hang each bus below the one that feeds it, in a drawing about as wide as it is tall."""
    feeder = feeding_tree(network)
    leaves: dict[BusId | None, int] = defaultdict(int)
    for bus in reversed(feeder):
        leaves[bus] = max(leaves[bus], 1)
        leaves[feeder[bus]] += leaves[bus]
    next_free: dict[BusId | None, int] = {None: 0}
    depth: dict[BusId | None, int] = {None: -1}
    places = {}
    for bus, parent in feeder.items():
        next_free[bus] = next_free[parent]
        next_free[parent] += leaves[bus]
        depth[bus] = depth[parent] + 1
        places[bus] = (next_free[bus] + leaves[bus] / 2, -depth[bus])
    stretch = max(*depth.values(), 1) / leaves[None]
    return [(places[bus.id][0] * stretch, places[bus.id][1]) for bus in network.buses]
