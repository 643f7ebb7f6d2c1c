"""A network as pi sections, in per unit of 1 MVA and of each bus's rated voltage."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.power_flow.network import Line, Network, Transformer

# A closed switch needs some impedance. These drop under 1e-5 pu at any likely power.
_SWITCH_PU, _LOW_VOLTAGE_SWITCH_PU = 1e-7, 1e-6


@dataclass(frozen=True, eq=False)
class Circuit:
    """The first nodes are the network's buses; each open branch end is a further node.

    A section is an ideal transformer at its start, then a pi. Branches that are open at both
    ends have none.
    """

    node_kv: Array
    shunt_pu: Array
    """Admittance to earth at each node."""
    slack_nodes: Array
    slack_pu: Array
    branch: Array
    """Each section's place in the network's ``branches``."""
    ends: Array
    """Each section's start and end node."""
    series_pu: Array
    charging_pu: Array
    ratio: Array
    rating_pu: Array
    """The allowed current at each section's start and end: infinite where it is unknown."""

    def admittances(self) -> Array:
        """Return each section's 2 × 2 matrix from end voltages to end currents."""
        series = 1 / self.series_pu
        own = series + self.charging_pu / 2
        rows = [
            [own / np.abs(self.ratio) ** 2, -series / self.ratio.conj()],
            [-series / self.ratio, own],
        ]
        return np.moveaxis(np.array(rows), -1, 0)


def build_circuit(network: Network) -> Circuit:
    node_kv = [bus.voltage_kv for bus in network.buses]
    frequency_hz = network.slacks[0].frequency_hz
    places, ends, sections = [], [], []
    for place, branch in enumerate(network.branches):
        if branch.open == "both":
            continue
        nodes = [network.position[bus] for bus in branch.ends]
        start_kv, end_kv = (node_kv[node] for node in nodes)
        if branch.open != "no":
            side = ("from", "to").index(branch.open)
            node_kv.append(node_kv[nodes[side]])
            nodes[side] = len(node_kv) - 1
        places.append(place)
        ends.append(nodes)
        if isinstance(branch, Line):
            sections.append(_line(branch, start_kv, end_kv, frequency_hz))
        else:
            sections.append(_transformer(branch, start_kv, end_kv))
    series, charging, ratio, *ratings = np.array(sections, dtype=complex).T
    least = np.where(
        np.array(node_kv)[np.array(ends)[:, 1]] < 1, _LOW_VOLTAGE_SWITCH_PU, _SWITCH_PU
    )
    shunt_pu = np.zeros(len(node_kv), dtype=complex)
    for shunt in network.shunts:
        shunt_pu[network.position[shunt.bus]] += complex(shunt.p_mw, -shunt.q_mvar)
    return Circuit(
        node_kv=np.array(node_kv),
        shunt_pu=shunt_pu,
        slack_nodes=np.array([network.position[slack.bus] for slack in network.slacks]),
        slack_pu=np.array(
            [
                cmath.rect(slack.voltage_pu, math.radians(slack.angle_deg))
                for slack in network.slacks
            ]
        ),
        branch=np.array(places),
        ends=np.array(ends),
        series_pu=np.where(np.abs(series) < least, 1j * least, series),
        charging_pu=charging,
        ratio=ratio,
        rating_pu=np.array(ratings).real.T,
    )


def _line(line: Line, start_kv: float, end_kv: float, frequency_hz: float) -> tuple[complex, ...]:
    base_ohm = end_kv**2
    series_ohm = complex(line.r_ohm_per_km, line.x_ohm_per_km) * line.length_km
    susceptance_us = 2 * math.pi * frequency_hz * line.c_nf_per_km * 1e-3
    charging_s = complex(line.g_us_per_km, susceptance_us) * 1e-6 * line.length_km
    rating = math.sqrt(3) * (line.rating_a or math.inf) / 1000
    ratio = end_kv / start_kv
    return series_ohm / base_ohm, charging_s * base_ohm, ratio, rating * start_kv, rating * end_kv


def _transformer(unit: Transformer, start_kv: float, end_kv: float) -> tuple[complex, ...]:
    hv_kv = unit.hv_kv * (1 + unit.hv_tap_pct / 100)
    lv_kv = unit.lv_kv * (1 + unit.lv_tap_pct / 100)
    rebase = (lv_kv / end_kv) ** 2
    reactance_pct = math.copysign(math.sqrt(unit.vk_pct**2 - unit.vkr_pct**2), unit.vk_pct)
    leakage = complex(unit.vkr_pct, reactance_pct) / 100 / unit.power_mva * rebase
    iron_mw = unit.iron_loss_kw / 1000
    no_load_mva = unit.no_load_current_pct / 100 * unit.power_mva
    core = complex(iron_mw, -math.sqrt(max(no_load_mva**2 - iron_mw**2, 0))) / rebase
    # The core sits between the two halves of the leakage; this turns that T into its exact pi.
    tee_to_pi = 1 + leakage * core / 4
    ratio = cmath.rect(hv_kv / lv_kv * end_kv / start_kv, math.radians(unit.shift_deg))
    rating_mva = unit.power_mva * (unit.rating_pct or math.inf) / 100
    ratings = rating_mva * start_kv / unit.hv_kv, rating_mva * end_kv / unit.lv_kv
    return leakage * tee_to_pi, core / tee_to_pi, ratio, *ratings
