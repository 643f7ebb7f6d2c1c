"""Refuse a network that fails before any PV is added, naming the place and the cause."""

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import listed
from pvdesigner.studies.hosting.model.grid import TOLERANCE, Grid
from pvdesigner.studies.hosting.model.limits import overridden_limits
from pvdesigner.studies.hosting.model.survey import LimitState, Survey, limit_state


def refuse_if_broken(grid: Grid, without_pv: Survey) -> None:
    network = grid.problem.network
    if np.isinf(without_pv.step_excess).any():
        step = int(without_pv.step_excess.argmax())
        raise InputError(
            f"{network.name}: even without new PV, the power flow does not converge on "
            f"{grid.period.describe(step)}. {_weak_spot(grid, step)} Check the units of the loads "
            "(MW) and impedances, or lower the load scale."
        )
    if without_pv.broken.any():
        worst = int(without_pv.limit_excess.argmax())
        state = limit_state(grid, without_pv, worst)
        others = int((without_pv.limit_excess > TOLERANCE).sum()) - 1
        places = "one more place fails" if others == 1 else f"{others:,} more places fail"
        elsewhere = f" ({places} too)" if others else ""
        overridden = overridden_limits(network, grid.problem.settings)
        raise InputError(
            f"{network.name} is outside its limits without any new PV: on {state.time}, "
            f"{state.subject} is at {state.value:.5g} {state.unit}, against a limit of "
            f"{state.limit:g} {state.unit}"
            f"{elsewhere}. " + " ".join([_remedy(grid, worst, state), *overridden])
        )


def _remedy(grid: Grid, limit: int, state: LimitState) -> str:
    loads_alone = grid.base_demand_mva(np.array([state.step]), generators=False)
    if grid.judge(loads_alone)[1][0, limit] <= TOLERANCE:
        units = sorted(grid.problem.network.generators, key=lambda unit: -unit.p_mw)
        kinds = {unit.kind for unit in units}
        cause = "PV" if kinds == {"pv"} else "PV and other generation" if "pv" in kinds else ""
        return (
            f"The cause is the existing {cause or 'generation'}, "
            f"{sum(unit.p_mw for unit in units):.4g} MW at "
            f"{listed('bus', 'buses', dict.fromkeys(unit.bus for unit in units), 4)}. Check its "
            "size, widen the limit, or leave it out by switching off hosting.existing_generation."
        )
    return {
        "highest voltage": "Lower the slack voltage",
        "lowest voltage": "Lower the load scale, raise the slack voltage",
    }.get(state.kind, "Lower the load scale, check the rating") + " or widen the limit."


def _weak_spot(grid: Grid, step: int) -> str:
    """Name the bus whose voltage strays furthest, at the largest share of load that solves."""
    buses = grid.problem.network.buses
    shares = 0.8 ** np.arange(1, 80)
    demand = grid.base_demand_mva(np.array([step]))
    voltage_pu = grid.flow.solve(shares[:, None] * demand).voltage_pu[:, grid.high]
    for share, voltages in zip(shares, voltage_pu, strict=True):
        if not np.isnan(voltages[0]):
            weakest = np.abs(voltages - 1).argmax()
            return (
                f"At {100 * share:.2g} % of that load, bus {buses[weakest].id} is already at "
                f"{voltages[weakest]:.2f} pu."
            )
    return f"The largest load is at bus {buses[np.abs(demand).argmax()].id}."
