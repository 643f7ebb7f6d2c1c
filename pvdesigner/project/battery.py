"""The ``battery`` section. Its prices are in ``costs``."""

from typing import Any

from pydantic import field_validator

from pvdesigner.project.fields import Range, Section, setting
from pvdesigner.project.load import ELECTRICAL

MOST_KWH = 1e8
STORING = {"has_battery": (True,)}


def _detail(default: Any, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, help, advanced=True, when=STORING, **details)


class Battery(Section):
    kwh: Range = setting(
        (0.0, 0.0),
        "Battery size",
        "The usable capacity. Give a range from 0 to ask whether a battery pays, and how large it "
        "should be.",
        unit="kWh",
        low=0,
        high=MOST_KWH,
        when=ELECTRICAL,
        overridden_by=("battery.kwh_choices",),
    )
    kwh_choices: tuple[float, ...] = setting(
        (),
        "Sizes on offer",
        "Sizes from a catalogue, in place of the range. List 0 too if no battery is an option.",
        unit="kWh",
        low=0,
        high=MOST_KWH,
        advanced=True,
        when=ELECTRICAL,
    )
    hours: float = setting(
        2.0,
        "Hours of storage",
        "The capacity over the AC power, which holds for charging and discharging.",
        unit="h",
        low=0.1,
        high=100,
        when=STORING,
    )
    from_grid: bool = setting(
        False,
        "Charge from the grid too",
        "Otherwise it takes only solar power that the load does not use.",
        when=STORING,
    )
    round_trip_pct: float = _detail(
        88.0,
        "Round-trip efficiency",
        "From AC to AC. Its square root acts each way.",
        unit="%",
        low=10,
        high=100,
    )
    wear_per_kwh: float = _detail(
        0.0,
        "Least gain",
        "A kWh is discharged only if it gains this much. It spares the battery, and is not paid.",
        unit="¤/kWh",
        low=0,
        high=1e12,
    )
    fade_pct_year: float = _detail(
        2.0,
        "Fade",
        "The share of its first capacity that is lost with each further year.",
        unit="% per year",
        low=0,
        high=50,
    )
    life_years: int = _detail(
        15,
        "Battery life",
        "It is then bought again. The unused share of its price returns in the plant's last year.",
        unit="years",
        low=1,
        high=100,
    )

    @field_validator("kwh_choices")
    @classmethod
    def _in_order(cls, sizes: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(sorted(set(sizes)))

    @property
    def sizes(self) -> tuple[float, ...]:
        """The choices, or the ends of the range."""
        return self.kwh_choices or self.kwh

    @property
    def efficiency(self) -> float:
        """One way, as a fraction."""
        return float((self.round_trip_pct / 100) ** 0.5)
