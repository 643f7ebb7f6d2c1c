"""A priced component that the package knows nothing of: cleaning robots, bought every ten years."""

import numpy as np
import pytest

import pvdesigner
from pvdesigner.base.items import Account, Item
from pvdesigner.base.variables import Limit, Role, Variable
from pvdesigner.simulation.components import ADDITIONS


class Robots:
    def __init__(self, project):
        about = {"role": Role.EQUIPMENT, "whole": True, "relaxable": False}
        self.variables = (Variable("robots", "Robots", "", "robots", 1, 9, (1, 99), 0, **about),)

    def limits(self, field):
        each_m2 = field.area_m2 / field.designs["robots"]
        return [Limit("robots", "Area for each robot", "m²", each_m2, 200, relaxable=False)]

    def items(self, field, size):
        robots = field.designs["robots"]
        return [
            Item("Robots", Account.CAPITAL, 900 * robots),
            Item("Water", Account.UPKEEP, 0.1 * size.area_m2),
            Item("New robots", Account.REPLACEMENT, 700 * robots, (10, 20)),
        ]


@pytest.fixture
def robots():
    ADDITIONS.append(Robots)
    yield
    ADDITIONS.remove(Robots)


def test_it_is_searched_limited_and_priced(robots):
    front = pvdesigner.optimize("flat-roof", evaluations=600)
    design = front.loc[front.energy_mwh.idxmax()]
    years = pvdesigner.cash_flow("flat-roof", design)
    ADDITIONS.remove(Robots)
    alone = pvdesigner.evaluate("flat-roof", design.drop("robots")).iloc[0]
    ADDITIONS.append(Robots)

    module = pvdesigner.load_project("flat-roof").module
    area_m2 = front.modules * module.length_m * module.width_m
    assert (front.robots * 200 >= area_m2).all()
    assert design.robots > front.robots.min()
    assert design.cost - alone.cost == pytest.approx(900 * design.robots)
    assert list(years.investment[[9, 10, 20]]) == [0, 700 * design.robots, 700 * design.robots]
    water = 0.1 * area_m2[design.name] * np.sum(1.06 ** -np.arange(1, 26))
    bought = design.robots * (900 + 700 / 1.06**10 + 700 / 1.06**20)
    assert alone.npv - design.npv == pytest.approx(bought + water)


def test_it_is_reported(robots, cli, tmp_path, qapp):
    assert cli("report", "flat-roof", "--evaluations", 200, "-o", tmp_path / "a.pdf")[0] == 0
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
