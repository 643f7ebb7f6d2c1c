"""The layout study's field, as the compromise study takes it."""

import pytest
from pytest import approx

from pvdesigner import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.studies.compromise.from_layout import layout_field
from pvdesigner.studies.layout.problem import LayoutProblem


def test_a_roof_gives_its_room_its_ranges_and_an_installed_price():
    changes = {"mounting.tilt_deg": 10, "mounting.clearance_m": 0.2, "limits.aisle_m": 0.5}
    changes |= {"costs.land_per_m2": 7, "plot.slope_deg": 2}
    project = read_project("flat-roof").with_values(changes)

    taken = layout_field(LayoutProblem(project))

    field = project.with_values(taken.changes).compromise
    assert field.row_length_m == approx((21 * 1.72,) * 2)  # Whole modules in 37.6 m.
    assert (field.depth_m, field.top_height_m, field.land_per_m2) == (22.6, 0.8, 7)
    assert (field.rows, field.gap_m) == ((4, 18), (0.5, 3))
    assert (field.height_m, field.tilt_deg) == ((1.13, 1.13), (10, 10))
    kwp_per_m2, racking = 0.43 / (1.72 * 1.13), 20 + 0.6 * 10 + 6 * 0.2
    assert field.panel_per_m2 == approx(kwp_per_m2 * (250 + 70 / 1.2 + 450) + racking, abs=0.005)
    assert all(part in taken.summary for part in ("bearing", "slope", "fixed cost"))


@pytest.mark.parametrize("kind", ["tracker", "east-west"])
def test_other_racks_are_refused_with_the_reason(kind):
    project = read_project("ground-mount").with_values({"mounting.kind": kind})
    with pytest.raises(InputError, match="Choose fixed tilt"):
        layout_field(LayoutProblem(project))
