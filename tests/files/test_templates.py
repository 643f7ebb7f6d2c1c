import pytest

from pvdesigner.files.templates import FIELD, ROOF, sized
from pvdesigner.project.module import PRESETS
from pvdesigner.studies.layout.study import Study


def new(template, width_m, depth_m, changes=()):
    size = {"plot.width_m": width_m, "plot.depth_m": depth_m}
    return sized(template.project().with_values(size | dict(changes)), template.job)


@pytest.mark.parametrize("module", ["700 Wp half-cut, bifacial", "370 Wp full-cell"])
@pytest.mark.parametrize(
    ("template", "width_m", "depth_m"),
    [(ROOF, 12, 10), (ROOF, 28, 20), (ROOF, 200, 120), (FIELD, 40, 40), (FIELD, 900, 700)],
)
def test_each_rack_of_a_new_project_can_be_built_at_a_usual_cost(
    template, width_m, depth_m, module
):
    project = new(template, width_m, depth_m, PRESETS[module])
    members = Study(project).members.values()
    assert len(members) == 2
    for study in members:
        design = study.score(study.layout.typical())
        assert design["feasible"][0], study.breaches(study.layout.typical())
        assert 500 < design["cost"][0] / design["capacity_kwp"][0] < 1300
        assert project.costs.fixed < 0.2 * design["cost"][0]


def test_the_range_of_rows_follows_the_plot():
    # 1.13 m at 30° covers 0.979 m, and 0.4 m gaps give floor((97.6 + 0.4) / 1.379) rows.
    rows = Study(new(ROOF, 40, 100)).members["base"].variables[0]
    assert (rows.low, rows.high) == (1, 71)


@pytest.mark.parametrize(("name", "place"), [("Long.Beach.AP", "Long Beach AP"), ("St. Paul",) * 2])
def test_the_title_names_the_place_as_people_write_it(name, place):
    assert new(ROOF, 40, 25, {"site.name": name}).title == f"Flat roof in {place}"


def test_a_new_roof_in_the_south_faces_north():
    south = {"weather.source": "clear-sky", "site.latitude_deg": -33.9}
    layout = Study(new(ROOF, 40, 25, south)).members["base"].layout
    assert (layout.typical()["azimuth_deg"], layout.mounting.warnings) == (0, ())
