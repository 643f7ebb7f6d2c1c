"""The ``compromise`` section: the field, sky and uncertainty of the three-objective study."""

from typing import Any, Literal

from pydantic import field_validator

from pvdesigner.project.fields import Inputs, Range, Section, WholeRange, setting
from pvdesigner.project.mounting import MAX_ROWS

MAX_SWEEP_POINTS = 25

_CV = {"low": 0, "high": 0.5, "percent": True}
_PROBABILITY = {"low": 0.5, "high": 0.999999999, "percent": True}


def uses_hottel(project: Inputs) -> bool:
    """Say whether the study runs under Hottel's sky, and not on the project's weather."""
    sky = project.value("compromise.sky")
    return sky == "hottel" or (sky == "auto" and project.weather.source == "clear-sky")


def _price(label: str, help: str) -> Any:
    return setting(100.0, label, help, unit="¤/m²", low=0, high=1e12)


class Compromise(Section):
    sky: Literal["auto", "hottel", "weather"] = setting(
        "auto",
        "Sky",
        "Hottel's clear sky at the site's latitude, or the project's weather. Automatic is "
        "Hottel's if the project's weather is itself a clear sky, and that weather otherwise.",
        choices={"auto": "Automatic", "hottel": "Hottel's clear sky", "weather": "Project weather"},
    )
    climate: Literal["tropical", "midlatitude-summer", "subarctic-summer", "midlatitude-winter"] = (
        setting(
            "midlatitude-summer",
            "Hottel climate",
            "Which of Hottel's four atmospheres to use, all year. Only his clear sky reads this.",
            choices={
                "tropical": "Tropical",
                "midlatitude-summer": "Mid-latitude summer",
                "subarctic-summer": "Subarctic summer",
                "midlatitude-winter": "Mid-latitude winter",
            },
            only_if=uses_hottel,
        )
    )
    altitude_km: float | Literal["site"] = setting(
        "site",
        "Altitude",
        "The altitude in Hottel's formulas, which hold up to 2.5 km.",
        unit="km",
        low=-0.5,
        high=9,
        choices={"site": "The site's"},
        advanced=True,
        only_if=uses_hottel,
    )
    rows: WholeRange = setting(
        (10, 200), "Rows", "How many parallel rows the field may have.", low=1, high=MAX_ROWS
    )
    height_m: Range = setting(
        (0.5, 2.0),
        "Slant height",
        "A row's size from its lower to its upper edge, along the panel.",
        unit="m",
        low=0.01,
        high=50,
    )
    row_length_m: Range = setting(
        (15.0, 30.0), "Row length", "The length of every row.", unit="m", low=0.1, high=20_000
    )
    gap_m: Range = setting(
        (0.8, 5.0),
        "Gap",
        "The clear horizontal distance between one row and the next.",
        unit="m",
        low=0,
        high=1000,
    )
    tilt_deg: Range = setting(
        (0.0, 90.0), "Tilt", "0° is flat. The rows face the equator.", unit="°", low=0, high=90
    )
    depth_m: float = setting(
        200.0,
        "Depth at most",
        "The land available across the rows.",
        unit="m",
        low=0.1,
        high=20_000,
    )
    top_height_m: float = setting(
        2.0,
        "Top edge at most",
        "The greatest height of a row's upper edge above its lower edge.",
        unit="m",
        low=0.01,
        high=100,
    )
    land_per_m2: float = _price("Land price", "Paid for the land that rows and gaps occupy.")
    panel_per_m2: float = _price("Panel price", "Paid for each square metre of panel.")
    cv: float = setting(
        0.0,
        "Scatter (cv)",
        "The coefficient of variation: each input's standard deviation as a share of its "
        "value. 0 is no uncertainty.",
        **_CV,
    )
    probability: float = setting(
        0.95,
        "Probability",
        "The chance with which each limit, taken alone, must hold.",
        **_PROBABILITY,
    )
    mean_weight: float = setting(
        1.0,
        "Mean weight",
        "How much an objective's mean counts. Only the ratio of the two weights matters.",
        low=0.001,
        high=1000,
    )
    spread_weight: float = setting(
        1.0,
        "Spread weight",
        "How much an objective's standard deviation counts against it.",
        low=0,
        high=1000,
    )
    sweep_cv: tuple[float, ...] = setting(
        (0.01, 0.02, 0.03, 0.04, 0.05),
        "Sweep of cv",
        "The coefficients of variation to try at the chosen probability.",
        advanced=True,
        **_CV,
    )
    sweep_probability: tuple[float, ...] = setting(
        (0.5, 0.9, 0.95, 0.99, 0.9999997),
        "Sweep of probability",
        "The probabilities to try at the chosen cv, or at 1 % if that is 0.",
        advanced=True,
        **_PROBABILITY,
    )
    draws: int = setting(
        50_000,
        "Monte Carlo draws",
        "How many randomly scattered fields check the result.",
        low=100,
        high=10_000_000,
        advanced=True,
    )
    seed: int = setting(
        1, "Seed", "The same seed repeats the draws.", low=0, high=2**32 - 1, advanced=True
    )
    power_floor_pct: float = setting(
        60.0,
        "Power floor",
        "The cheapest design and the compromise must reach this share of the best mean power "
        "and of the best weakest month.",
        unit="%",
        low=0,
        high=100,
        advanced=True,
    )
    least_weight: float = setting(
        0.1,
        "Least game weight",
        "The smallest weight that the game may give to an objective.",
        low=0,
        high=0.333,
        advanced=True,
    )
    whole_rows: bool = setting(
        True,
        "Whole rows",
        "Give designs that can be built. Off only to reproduce the paper's fractional rows.",
        advanced=True,
    )
    uncertain_rows: bool = setting(
        False,
        "Row count scatters",
        "Treat the number of rows as uncertain too. On only to reproduce the paper.",
        advanced=True,
    )

    @field_validator("sweep_cv", "sweep_probability")
    @classmethod
    def _short(cls, points: tuple[float, ...]) -> tuple[float, ...]:
        if len(points) > MAX_SWEEP_POINTS:
            raise ValueError(f"has more than {MAX_SWEEP_POINTS} entries. Remove some.")
        return points
