"""P50 to P99. The check values come from a separate calculation, and from PVWatts v8."""

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner import InputError
from pvdesigner.files.project_file import parse_project
from pvdesigner.files.weather import choose_weather
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.reference import reference_project
from tests.weather.files import PLACE, invented, plain
from tests.wiring.equipment import DESIGN_C, wired

ON = {"uncertainty.enabled": True}
YEAR = ["energy_mwh", "p75_mwh", "p90_mwh", "p99_mwh"]
LIFE = ["life_p50_mwh", "life_p75_mwh", "life_p90_mwh", "life_p99_mwh"]


def typical(changes=()):
    return reference_project("ground-mount").with_values(ON | dict(changes))


def test_a_typical_year_with_the_default_uncertainties():
    in_proportion = {"model.inverter_losses": False, "model.clipping": False}
    scored = pvdesigner.evaluate(typical(in_proportion), DESIGN_C)

    per_1000 = 1000 * scored[YEAR + LIFE].to_numpy()[0] / scored["energy_mwh"][0]
    expected = [1000, 956.8, 917.9, 851.0, 23500, 22697, 21975, 20732]
    np.testing.assert_allclose(per_1000, expected, rtol=1e-4)
    assert "spread-assumed" in [notice.code for notice in scored.attrs["warnings"]]


def test_the_npv_at_p90_is_that_of_a_plant_which_earns_so_much_less():
    scored = pvdesigner.evaluate(typical(), DESIGN_C)

    poorer = pvdesigner.evaluate(typical({"costs.price_per_kwh": 0.08 * 21975 / 23500}), DESIGN_C)
    assert scored["npv_p90"][0] == pytest.approx(poorer["npv"][0], rel=2e-4)


def test_six_real_years(data_dir):
    first, *more = sorted((data_dir / "weather" / "california").glob("20*.csv"))
    project = reference_project("ground-mount", first, more_weather=more).with_values(ON)
    study = LayoutProblem(project)

    scored = pvdesigner.evaluate(project, DESIGN_C).iloc[0]

    yearly = study.model.yearly_mwh(study.layout.field(study.validate(DESIGN_C)))
    assert list(yearly) == [str(year) for year in range(2017, 2023)]
    own = [1231.1, 1225.9, 1233.6, 1287.7, 1280.5, 1312.3]
    pvwatts = [1248.3, 1243.2, 1251.3, 1303.3, 1299.7, 1332.0]
    assert np.concatenate(list(yearly.values())) == pytest.approx(own, rel=1e-3)
    assert np.concatenate(list(yearly.values())) == pytest.approx(pvwatts, rel=0.02)
    assert scored["year_spread_pct"] == pytest.approx(2.877, abs=0.02)
    assert list(scored[YEAR]) == pytest.approx([1261.8, 1211.7, 1166.6, 1089.0], rel=1e-3)
    assert list(scored[LIFE]) == pytest.approx([29653, 28619, 27689, 26088], rel=1e-3)
    assert list(scored[["npv", "npv_p90"]]) == pytest.approx([404_028, 322_434], rel=5e-3)
    weather_only = project.with_values({"uncertainty.model_pct": 0, "uncertainty.data_pct": 0})
    levels = list(pvdesigner.evaluate(weather_only, DESIGN_C).iloc[0][YEAR])
    assert levels == pytest.approx([1261.8, 1235.4, 1211.6, 1170.6], rel=1e-3)
    automatic = wired(changes={"strings.coldest_c": "auto"})
    automatic = automatic.model_copy(update={"site": project.site, "weather": project.weather})
    assert LayoutProblem(automatic).layout.sizing.rules.coldest_c == pytest.approx(-1.4 - 8)


@pytest.fixture(scope="module")
def five_years(tmp_path_factory):
    """Return a function that gives a project some of five invented years, in one file."""
    folder, one = tmp_path_factory.mktemp("five"), invented()
    place = {f"site.{key}": value for key, value in vars(PLACE).items() if key != "name"}

    def on(project, *numbers):
        path = folder / f"{numbers}.csv"
        years = [one.set_axis(one.index + pd.DateOffset(years=n - 2021)) for n in numbers]
        for number, year in zip(numbers, years, strict=True):
            year[["ghi", "dni", "dhi"]] *= 0.9 + 0.03 * (number % 7)
        if not path.exists():
            path.write_text(plain(pd.concat(years).round()), encoding="utf-8")
        return choose_weather(project, path, place).project

    return on


def test_each_year_is_scored_as_if_it_were_the_only_one(five_years):
    project, years = wired(changes=ON | {"model.export_limit_kw": 450}), range(2013, 2018)
    alone = [pvdesigner.evaluate(five_years(project, n), DESIGN_C)["energy_mwh"][0] for n in years]

    scored = pvdesigner.evaluate(five_years(project, *years), DESIGN_C).iloc[0]

    spread = 100 * np.std(alone, ddof=1) / np.mean(alone)
    assert scored["year_spread_pct"] == pytest.approx(spread, abs=0.02)
    sigma = np.sqrt(9 + 16 + spread**2 * (1 + 1 / 5)) / 100
    assert scored["p90_mwh"] == pytest.approx(np.mean(alone) * (1 - 1.28155 * sigma), rel=1e-3)


def test_one_real_year_is_less_certain_than_a_typical_one(five_years):
    project = five_years(typical({"uncertainty.year_pct": 6}), 2013)

    scored = pvdesigner.evaluate(project, DESIGN_C).iloc[0]

    sigma = np.sqrt(9 + 16 + 36 + 36) / 100
    assert scored["p90_mwh"] / scored["energy_mwh"] == pytest.approx(1 - 1.28155 * sigma)


def test_a_stated_spread_cannot_move_the_front_and_says_so():
    project = reference_project("ground-mount")
    plain_front = pvdesigner.optimize(project.with_values(ON), evaluations=300)

    aimed = project.with_values({"search.first_objective": "p90-energy"})
    front = pvdesigner.optimize(aimed, evaluations=300)

    pd.testing.assert_frame_equal(front, plain_front)
    assert front["npv_p90"].lt(front["npv"]).all()
    assert front.attrs["warnings"][-1].code == "p90-same-front"


def test_a_typed_p90_objective_asks_for_the_switch():
    text = '[model]\nkind = "electrical"\n[search]\nfirst_objective = "p90-energy"'

    with pytest.raises(InputError, match=r"Set uncertainty\.enabled to true"):
        parse_project(text)
