"""Networks made for the tests and benchmarks."""

from dataclasses import replace

import numpy as np

from pvdesigner.physics.power_flow.network import Bus, BusLoad, Line, Network, Slack


def two_buses(*, r_ohm=8.0, x_ohm=0.0, rating_a=None, load_mw=0.0, slack_pu=1.0):
    """One 20 kV line from a slack to a candidate bus: small enough to solve on paper."""
    return Network(
        name="two buses",
        buses=(Bus("source", 20.0), Bus("end", 20.0, candidate=True)),
        slacks=(Slack("source", slack_pu),),
        lines=(Line(1, "source", "end", 1.0, r_ohm, x_ohm, rating_a=rating_a),),
        loads=(BusLoad("end", load_mw),),
    )


def enlarged(network, copies, seed=1):
    """Hang copies of a network on one larger transformer, each with other line lengths.

    All share the busbar, so every site affects every voltage, and no two copies solve alike.
    """
    random = np.random.default_rng(seed)
    (unit,) = network.transformers

    def renamed(bus, copy):
        return bus if bus in unit.ends else bus + 1000 * copy

    buses = {
        renamed(bus.id, copy): replace(bus, id=renamed(bus.id, copy), x=None)
        for copy in range(copies)
        for bus in network.buses
    }
    lines = [
        replace(
            line,
            id=line.id + 1000 * copy,
            from_bus=renamed(line.from_bus, copy),
            to_bus=renamed(line.to_bus, copy),
            length_km=line.length_km * random.uniform(0.7, 1.3),
        )
        for copy in range(copies)
        for line in network.lines
    ]
    loads = [
        replace(load, bus=renamed(load.bus, copy))
        for copy in range(copies)
        for load in network.loads
    ]
    return replace(
        network,
        buses=tuple(buses.values()),
        lines=tuple(lines),
        loads=tuple(loads),
        transformers=(replace(unit, power_mva=unit.power_mva * copies),),
    )
