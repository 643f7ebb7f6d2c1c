import pytest

from pvdesigner import InputError, optimize
from pvdesigner.files.project_file import parse_project
from pvdesigner.studies.layout.study import Study


def square(side_m, more=""):
    outline = [[0, 0], [side_m, 0], [side_m, side_m], [0, side_m]]
    return parse_project(
        f'weather.source = "greensboro"\n{more}\n'
        f'plot = {{ shape = "polygon", parts = [{{ outline = {outline} }}] }}'
    )


def test_a_vast_plot_is_refused_before_anything_is_placed():
    Study(square(3200))  # 4,000,000 modules of 2.28 m × 1.13 m cover a square of 3,210 m.

    with pytest.raises(InputError) as refusal:
        Study(square(3220))

    assert (refusal.value.code, refusal.value.key) == ("plot-too-large", "plot.parts")


def test_a_search_for_a_rate_of_return_that_no_design_has_says_so():
    # Even 2,000 kWh/kWp earn 10 $ at this price, and the upkeep is 15 $.
    poor = 'costs.price_per_kwh = 0.005\nsearch = { first_objective = "irr", population = 12 }'

    front = optimize(square(20, poor), evaluations=24)

    assert front.irr_pct.isna().all()
    assert [notice.code for notice in front.attrs["warnings"]] == ["no-irr"]
