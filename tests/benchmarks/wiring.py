"""The string plan and cables of a chosen design, against a default run of the same project."""

from functools import partial

import pvdesigner
from pvdesigner.files.templates import FIELD, sized
from pvdesigner.simulation.wiring.cables import lay_cables
from pvdesigner.studies.layout.study import Study
from tests.benchmarks.measure import fastest_s
from tests.land.polygon.sites import box


def wire(member, design):
    lay_cables(member.string_plan(design))


def measure(project, modules, target):
    front = pvdesigner.optimize(project)
    design = front.loc[(front["modules"] - modules).abs().idxmin()].dropna().to_dict()
    member = Study(project).member(design)
    run_s = fastest_s(partial(pvdesigner.optimize, project), 1)
    wiring_s = fastest_s(partial(wire, member, design), 2)
    print(f"{design['modules']:,.0f} modules: {wiring_s:.3f} s against {run_s:.2f} s")
    print(f"Ratio: {wiring_s / run_s:.2f} (target: under {target})")


def main():
    measure(pvdesigner.load_project("warehouse-roof").with_values({"alternatives": ()}), 500, 0.25)
    ponds = [box(x, y, x + 40, y + 30) for x in (100, 400, 700) for y in (150, 450)]
    outline = [(0, 0), (900, 40), (950, 700), (60, 740)]
    plot = {"plot.shape": "polygon", "plot.parts": [{"outline": outline, "holes": ponds}]}
    farm = sized(FIELD.project().with_values(plot), FIELD.job, compare=False)
    farm = farm.with_values({"search.second_objective": "cost", "search.first_objective": "energy"})
    measure(farm, 100_000, 2)


if __name__ == "__main__":
    main()
