"""Several weather files as one site's years."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner import InputError
from pvdesigner.files.project_file import write_project
from pvdesigner.files.weather import choose_weather
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.years import measured_years
from tests.weather.files import PLACE, epw, invented, plain, read_plain


def year_of(number, days=None):
    """Return an invented year that is 2 % brighter than the one before."""
    year = invented(start=f"{number}-01-01", days=days or 365 + (number % 4 == 0))
    year[["ghi", "dni", "dhi"]] = (year[["ghi", "dni", "dhi"]] * (0.9 + number % 10 / 50)).round()
    return year


def save(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def project_of(first, *more):
    return pvdesigner.load_project("ground-mount", weather=first, more_weather=more)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("years")
    return {year: save(folder, f"{year}.epw", epw(year_of(year))) for year in (2011, 2012, 2014)}


def yearly_ghi(weather):
    return [weather.ghi[year.records] @ year.weight_h for year in measured_years(weather)]


def test_files_in_any_order_make_a_mean_year_and_keep_their_own(files):
    weather = load_weather(project_of(files[2012], files[2014], files[2011]))

    sums = [year_of(year).ghi.sum() for year in files]
    assert yearly_ghi(weather) == pytest.approx(sums)
    assert weather.ghi @ weather.weight_h == pytest.approx(np.mean(sums))


def test_a_small_gap_is_made_up_for_and_a_large_one_leaves_its_year_out(tmp_path):
    years = [year_of(2013), year_of(2014), year_of(2015)]
    gappy = [years[0], years[1].drop(years[1].index[4008:4248]), years[2].iloc[: 24 * 300]]

    weather = read_plain(tmp_path, plain(pd.concat(gappy)))

    assert yearly_ghi(weather) == pytest.approx([year.ghi.sum() for year in years[:2]], rel=0.002)


def test_a_typical_year_is_no_measured_year(files, tmp_path):
    assert len(measured_years(read_plain(tmp_path, plain(year_of(2011))))) == 1
    assert len(measured_years(load_weather(project_of(files[2011])))) == 1
    assert measured_years(load_weather(pvdesigner.load_project("ground-mount"))) == []


def _stitched():
    return pd.concat([year_of(2013).iloc[:4344], year_of(2017).iloc[4344:]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lambda: epw(year_of(2011, days=40)), "overlap from 1 January 2011"),
        (lambda: epw(year_of(2013, 40), replace(PLACE, latitude_deg=47.5)), "is for 47.50° N"),
        (
            lambda: epw(
                invented(start="2013", days=40, step_min=30), minute=lambda t: t.minute + 15
            ),
            "every 30 minutes",
        ),
        (lambda: epw(_stitched()), "typical year"),
        (lambda: "Dear colleague", "other.epw"),
    ],
)
def test_a_file_that_does_not_belong_is_refused(files, tmp_path, text, message):
    project = project_of(files[2011], save(tmp_path, "other.epw", text()))

    with pytest.raises(InputError, match=f"weather.more_paths: .*{message}"):
        load_weather(project)


def test_further_years_need_a_first_file_and_go_when_it_is_replaced(files):
    with pytest.raises(InputError, match="need a weather file"):
        pvdesigner.load_project("ground-mount", more_weather=files[2012])

    assert (
        choose_weather(project_of(files[2011], files[2012]), files[2014]).project.weather.more_paths
        == ()
    )


def test_a_project_moves_with_its_years(files, tmp_path):
    (here := tmp_path / "here").mkdir()
    copies = [save(here, path.name, path.read_text()) for path in files.values()]
    write_project(project_of(*copies), here / "site.toml")

    there = here.rename(tmp_path / "there")

    moved = pvdesigner.load_project(there / "site.toml").weather.more_paths
    assert moved == (str(there / "2012.epw"), str(there / "2014.epw"))
