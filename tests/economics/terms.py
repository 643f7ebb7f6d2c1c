"""The reference terms, and SAM's bill for the same power, load and prices."""

from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd

from pvdesigner.simulation.climate import load_weather
from pvdesigner.simulation.sky import Timeline
from tests.reference import reference_project
from tests.sam import sam_model

HOUR = np.arange(8760)
SERIES = 0.07 + 0.05 * np.cos(2 * np.pi * (HOUR + 1) / 24) - 0.04 * np.sin(2 * np.pi * HOUR / 8760)
REFERENCE = {
    "site.time_zone": "America/New_York",
    "load.source": "office",
    "load.yearly_kwh": 150_000,
    "tariff.buy_per_kwh": 0.15,
    "tariff.buy_escalation_pct_year": 2,
    "tariff.sell_escalation_pct_year": -1,
    "tariff.periods": [{"days": "weekdays", "hours": [16, 21], "buy_per_kwh": 0.35}],
    "costs.price_per_kwh": 0.05,
    "model.downtime_loss_pct": 0,
    "costs.subsidy": 10_000,
    "costs.inverter_replacement_year": 13,
}
VARIABLES = ("rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m")
A = dict(zip(VARIABLES, (8, 1.13, 25, 1.8, 200, 0.1), strict=True))
B = A | {"rows": 14, "tilt_deg": 10, "gap_m": 0.5}


def roof(changes=None):
    return reference_project("flat-roof").with_values(REFERENCE | (changes or {}))


@cache
def hours():
    """Weather of which only the times count. Its year is not the calendar's."""
    start = np.datetime64("1999-01-01T05:30:00")
    return replace(load_weather(roof()), time_utc=start + HOUR.astype("m8[h]"))


class GivenPower:
    """A production of one kWp for each row of hourly kW, with no inverter to clip it."""

    def __init__(self, power_kw):
        power_kw = np.atleast_2d(power_kw)
        self.timeline, self.capacity_kwp = _every_hour(), np.ones(len(power_kw))
        self.year = SimpleNamespace(energy=power_kw.sum(axis=1))
        self._power = 1000 * power_kw[:, None, self.timeline.indices]

    def power(self, levels=1.0, least=1):
        aged = self._power * np.reshape(levels, (-1, 1))
        yield slice(0, len(aged)), np.ascontiguousarray(aged, np.float32)


@cache
def _every_hour():
    return Timeline.of(hours(), HOUR, np.ones(8760))


def office(zone="America/New_York"):
    """Return the reference load in kW and buying price for each hour, with pandas as the clock."""
    wall = pd.date_range("2018-01-01 05:00", periods=8760, freq="h", tz="UTC").tz_convert(zone)
    hour, working = wall.hour.to_numpy(), wall.day_of_week.to_numpy() < 5
    level = np.select([~working, abs(hour - 12.5) < 5, abs(hour - 12.5) < 7], [0.3, 1, 0.6], 0.3)
    return 150_000 * level / level.sum(), np.where(working & (hour >= 16) & (hour < 21), 0.35, 0.15)


def column_file(folder, heading, values):
    path = folder / f"{heading.split()[0]}.csv"
    path.write_text("\n".join([heading, *map(repr, values.tolist())]))
    return str(path)


def sam_savings(power_kw, load_kw, buy, sell):
    """Return what Utilityrate5 saves in each of 25 years, under net billing at flat rates."""
    sam = sam_model("Utilityrate5").new()
    per_hour, every_hour = len(load_kw) // 8760, [[1] * 24] * 12

    def steps(hourly):
        return np.broadcast_to(hourly, 8760).repeat(per_hour).tolist()

    sam.Lifetime.assign(
        {"analysis_period": 25, "inflation_rate": 0, "system_use_lifetime_output": 1}
    )
    lifetime = np.outer(1 - 0.005 * np.arange(25), steps(power_kw))
    sam.SystemOutput.assign({"gen": lifetime.ravel().tolist(), "degradation": [0]})
    sam.Load.assign({"load": load_kw.tolist(), "load_escalation": [0]})
    sam.ElectricityRates.assign(
        {
            "en_electricity_rates": 1,
            "rate_escalation": [0],
            "ur_metering_option": 2,
            "ur_ec_sched_weekday": every_hour,
            "ur_ec_sched_weekend": every_hour,
            "ur_ec_tou_mat": [[1, 1, 1e38, 0, 0, 0]],
            "ur_en_ts_buy_rate": 1,
            "ur_ts_buy_rate": steps(buy),
            "ur_en_ts_sell_rate": 1,
            "ur_ts_sell_rate": steps(sell),
        }
    )
    sam.execute(0)
    return np.array(sam.Outputs.annual_energy_value[1:])
