"""What File > New starts from: an example without its site, and values that suit a plot's size."""

from dataclasses import dataclass, field
from typing import Any

from pvdesigner.files.project_file import read_project
from pvdesigner.land.kinds import SURFACES
from pvdesigner.project.alternatives import Alternative
from pvdesigner.project.inverters import suitable_inverter
from pvdesigner.project.model import Project
from pvdesigner.project.rack_choice import rack_labels, with_rack

_FRESH = {"title": "Untitled", "note": ""}
_ECONOMY_OF_SCALE = 0.7
"""The fixed cost grows with the capacity to this power. It is illustrative, like every price."""


@dataclass(frozen=True)
class KindOfSite:
    """What tells a roof from a field, once the user has given the plot."""

    name: str
    rival: str
    """The kind of rack that fixed rows are first compared with, if any."""
    question: str
    coverage: float
    """The share of the plot that modules usually cover."""
    fixed_cost_at_100_kwp: float
    when_small: dict[str, Any]
    """The shorter tables that a plant below `small_kwp` needs."""
    small_kwp: float = 50


@dataclass(frozen=True)
class Template:
    example: str
    changes: dict[str, Any] = field(default_factory=dict)
    job: KindOfSite | None = None
    """With one, New asks for the weather, the outline and the module."""
    tab: str = "layout"

    def project(self) -> Project:
        return read_project(self.example).with_values(_FRESH | self.changes)


def _bare_rectangle(width_m: float, depth_m: float, setback_m: float) -> dict[str, Any]:
    sides = ("front", "back", "left", "right")
    return {
        "plot.shape": "rectangle",
        "plot.width_m": width_m,
        "plot.depth_m": depth_m,
        **{f"plot.setback_{side}_m": setback_m for side in sides},
        "horizon.points": (),
        "horizon.note": "",
        "site.time_zone": "auto",
        "alternatives": (),
    }


FIELD = Template(
    "solar-farm",
    _bare_rectangle(200, 150, 4)
    # On a plain field, the design that gains most also has the cheapest energy: that is no front.
    | {"model.export_limit_kw": "off", "search.second_objective": "cost"}
    | dict.fromkeys(("finance.debt_pct", "finance.tax_pct", "finance.inflation_pct"), 0),
    KindOfSite(
        "Ground mount",
        "tracker",
        "Compare with trackers",
        coverage=0.35,
        fixed_cost_at_100_kwp=7000,
        when_small={"mounting.table_strings": "off", "mounting.table_modules": 2},
        small_kwp=150,  # Up to here, a row has room for only one table of a whole string.
    ),
)
ROOF = Template(
    "warehouse-roof",
    _bare_rectangle(40, 25, 1.2)
    | {"load.source": "none", "load.yearly_kwh": "off", "costs.price_per_kwh": 0.1},
    KindOfSite(
        "Flat roof",
        "east-west",
        "Compare with east-west rows",
        coverage=0.55,
        fixed_cost_at_100_kwp=4000,
        when_small={"mounting.table_modules": 1},
    ),
)
HOUSE = Template(
    "house",
    {"plot.obstacles": ()},
    KindOfSite("House", "", "", coverage=0.4, fixed_cost_at_100_kwp=10_000, when_small={}),
)
PAPER = Template("toronto")
GRID = Template(
    "cigre-mv",
    {
        "hosting.network": "village",
        "hosting.sites_per_bus": 3,
        "hosting.site_cap_mwp": 0.03,
        "hosting.per_bus": True,
    },
    tab="grid",
)


def rough_capacity_kwp(project: Project, job: KindOfSite) -> float:
    area_m2 = SURFACES[project.plot.shape].whole_m2(project)
    return area_m2 * job.coverage * project.module.efficiency


def fixed_cost(project: Project, job: KindOfSite) -> float:
    size = rough_capacity_kwp(project, job) / 100
    return float(f"{job.fixed_cost_at_100_kwp * size**_ECONOMY_OF_SCALE:.2g}")


def sized(project: Project, job: KindOfSite, *, compare: bool = True) -> Project:
    """Give a project the inverter, the tables and the fixed cost that suit its plot."""
    capacity_kwp = rough_capacity_kwp(project, job)
    inverter = suitable_inverter(project, capacity_kwp)
    place = project.location.name
    if " " not in place:  # TMYx files write dots for spaces.
        place = place.replace(".", " ").strip()
    project = project.with_values(
        {
            "title": " in ".join(
                filter(None, [job.name, place.title() if place.isupper() else place])
            ),
            "costs.fixed": fixed_cost(project, job),
            **(job.when_small if capacity_kwp < job.small_kwp else {}),
            **inverter,
        }
    )
    if not (compare and job.rival):
        return project
    name = rack_labels()[job.rival]
    changes = with_rack(project, job.rival)
    changes["mounting.clearance_m"] = project.value("mounting.clearance_m")
    return project.with_values({"alternatives": [Alternative.of(name, changes)]})
