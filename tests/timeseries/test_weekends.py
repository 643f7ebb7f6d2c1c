"""A load without dates meets the prices of the right weekdays."""

import numpy as np
import pandas as pd
import pytest

from pvdesigner.economics.series import shared_dates
from pvdesigner.project.tariff import Tariff
from pvdesigner.timeseries.calendar import dates_of_year, weekday
from pvdesigner.timeseries.year import Year, bare_year

BY_WEEKDAY = {"periods": [{"days": "weekdays", "buy_per_kwh": 0.3}]}
OFFICE, SHOP, HOME = [9, 9, 9, 9, 8, 3, 2], [9, 9, 9, 9, 9, 9, 2], [5, 5, 5, 5, 5, 7, 7]


def bare(week, year):
    hours = pd.date_range(str(year), str(year + 1), freq="h", inclusive="left")
    return bare_year("load.csv", np.array(week, float)[hours.day_of_week])


@pytest.mark.parametrize("week", [OFFICE, SHOP])
@pytest.mark.parametrize("year", range(2017, 2025))
def test_the_quiet_days_fall_on_the_weekend(week, year):
    dates, load = shared_dates(Tariff(**BY_WEEKDAY), bare(week, year), [])

    np.testing.assert_array_equal(load.values[::96], np.array(week)[weekday(dates)])
    assert load.warnings == ()


def test_dated_prices_keep_their_year_and_the_load_moves():
    prices = Year(np.ones(35040), dates_of_year(2021))

    dates, load = shared_dates(Tariff(), bare(OFFICE, 2023), [prices])

    assert str(dates[0]) == "2021-01-01"
    np.testing.assert_array_equal(load.values[::96], np.array(OFFICE)[weekday(dates)])


def test_a_given_year_wins():
    dates, load = shared_dates(Tariff(calendar_year=2018, **BY_WEEKDAY), bare(OFFICE, 2023), [])

    assert (str(dates[0]), load.values[0], load.warnings) == ("2018-01-01", 2, ())


@pytest.mark.parametrize(
    ("week", "tariff", "asks"),
    [(HOME, BY_WEEKDAY, True), (HOME, {}, False), ([5] * 7, BY_WEEKDAY, False)],
)
def test_the_year_is_asked_for_if_it_is_unclear_and_matters(week, tariff, asks):
    _, load = shared_dates(Tariff(**tariff), bare(week, 2023), [])

    assert [notice.key for notice in load.warnings] == (["tariff.calendar_year"] if asks else [])
