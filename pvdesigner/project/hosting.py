"""The ``hosting`` section: a distribution network, its limits, its load and its candidate sites."""

import math
import unicodedata
from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.fields import Off, Section, setting

SEASONS = ("spring", "summer", "autumn", "winter")
PROFILE_DAYS = (1, 4, 365)
"""One day, one day for each of ``SEASONS``, or every day from 1 January."""
PROFILE_STEPS_MINUTES = (15, 30, 60)
REPLACED_BY = {
    "sites": ("sites_per_bus", "site_cap_mwp"),
    "load_profiles": ("season_factors", "hour_factors"),
}
"""The keys that each list of the user's own stands in for."""
MAX_SITES = 200_000
MAX_SITES_IN_GROUP = 1000
MAX_PROFILES = 500
MAX_CAP_MWP = 10_000
MAX_LOAD_FACTOR = 100
MAX_PLANES = 200
MAX_NAME_LENGTH = 200
USUAL_LIMITS = {
    "min_voltage_pu": 0.95,
    "max_voltage_pu": 1.05,
    "max_line_load_pct": 100.0,
    "max_transformer_load_pct": 100.0,
}
"""What holds where neither the user nor the network's file states a limit."""

_HOUR_FACTORS = (
    *(0.45, 0.40, 0.38, 0.37, 0.38, 0.45, 0.60, 0.75, 0.78, 0.76, 0.75, 0.78),
    *(0.80, 0.76, 0.72, 0.70, 0.74, 0.85, 0.97, 1.00, 0.95, 0.85, 0.70, 0.55),
)
_GENETIC = {"hosting.method": ("ga",)}
_ENTRY = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def bus_id(given: object) -> BusId:
    """Return a whole number as an int, however it was written, and any other name as text."""
    if isinstance(given, bool) or not isinstance(given, int | float | str):
        raise ValueError("a bus is a whole number or a name")
    # One name must match itself across files, however each program stored its accents and spaces.
    text = " ".join(unicodedata.normalize("NFC", str(given)).split())
    whole, _, fraction = text.replace(",", ".").partition(".")
    is_whole = whole.isascii() and whole.isdigit() and len(whole) < 19 and fraction in ("", "0")
    return int(whole) if is_whole else text


_Bus: TypeAlias = Annotated[BusId, BeforeValidator(bus_id)]


class CandidateSite(BaseModel):
    """``count`` equal places for PV at one bus.

    Each gets one orientation: the study's choice, or that of its roof if a tilt is given.
    """

    model_config = _ENTRY

    bus: _Bus
    cap_mwp: float = Field(ge=0, le=MAX_CAP_MWP)
    count: int = Field(default=1, ge=1, le=MAX_SITES_IN_GROUP)
    name: str = Field(default="", max_length=MAX_NAME_LENGTH)
    tilt_deg: float | None = Field(default=None, ge=0, le=90)
    azimuth_deg: float | None = Field(default=None, ge=0, le=360)

    @model_validator(mode="after")
    def _whole_orientation(self) -> Self:
        if fault := orientation_fault(self.tilt_deg, self.azimuth_deg):
            raise ValueError(fault)
        return self


def orientation_fault(tilt_deg: float | None, azimuth_deg: float | None) -> str:
    """Say what a site's fixed orientation lacks, if anything. A flat roof needs no azimuth."""
    if tilt_deg == 0 or (tilt_deg is None) == (azimuth_deg is None):
        return ""
    return (
        "a fixed orientation needs both a tilt and an azimuth. Give both, or neither to let the "
        "study choose."
    )


class LoadProfile(BaseModel):
    """Factors on the nominal load of ``buses``, or of all other buses if none is named."""

    model_config = _ENTRY

    buses: tuple[_Bus, ...] = ()
    factors: tuple[Annotated[float, Field(ge=0, le=MAX_LOAD_FACTOR)], ...]
    step_minutes: int = 60

    @property
    def steps_per_day(self) -> int:
        return 1440 // self.step_minutes

    @property
    def days(self) -> int:
        return len(self.factors) // self.steps_per_day

    @model_validator(mode="after")
    def _whole_days(self) -> Self:
        if self.step_minutes not in PROFILE_STEPS_MINUTES:
            raise ValueError(f"a profile has steps of {self.step_minutes} min. Use 15, 30 or 60.")
        day, seasons, year = (days * self.steps_per_day for days in PROFILE_DAYS)
        if len(self.factors) not in (day, seasons, year):
            raise ValueError(
                f"a profile has {len(self.factors):,} factors. Give {day} (a day), {seasons} (a "
                f"day for each season, from spring) or {year:,} (a year)."
            )
        return self


def _limit(key: str, label: str, help: str, unit: str, low: float, high: float) -> Any:
    usual = f"{USUAL_LIMITS[key]:g} {unit}"
    help += f" With “auto” it is what the network's file states, and otherwise {usual}."
    choices = {"auto": f"As stated, or {usual}"}
    return setting("auto", label, help, unit=unit, low=low, high=high, choices=choices)


def _factors(default: tuple[float, ...], label: str, help: str) -> Any:
    help += " Applies to buses without a load profile of your own."
    return setting(default, label, help, low=0, high=MAX_LOAD_FACTOR, advanced=True)


class Hosting(Section):
    network: Literal["village", "cigre-mv", "oberrhein", "file"] = setting(
        "cigre-mv",
        "Network",
        "A built-in network, or your own.",
        choices={
            "village": "Village feeder (400 V)",
            "cigre-mv": "CIGRE MV",
            "oberrhein": "Oberrhein",
            "file": "Network file",
        },
    )
    network_path: str = setting(
        "",
        "File",
        "One of a folder's CSV tables, a pandapower .json file or a MATPOWER .m case.",
        path=True,
        when={"hosting.network": ("file",)},
    )
    slack_voltage_pu: float | Literal["network"] = setting(
        "network",
        "Slack voltage",
        "The voltage that the upstream grid holds at every slack bus.",
        unit="pu",
        low=0.5,
        high=1.5,
        choices={"network": "The network's"},
        advanced=True,
    )
    existing_generation: bool = setting(
        True,
        "Existing generators",
        "Keep the network's generators: PV follows the sun, and the rest run at constant power.",
        advanced=True,
    )

    limits: Literal["auto", "project", "network"] = setting(
        "auto",
        "Limits from",
        "A network's file may state voltage and load limits of its own. They hold unless you type "
        "another. You can also ignore them all, or let them hold over what you typed.",
        choices={
            "auto": "The file, unless typed",
            "project": "This project alone",
            "network": "The file first",
        },
        when={"hosting.network": ("file",)},
        advanced=True,
    )
    min_voltage_pu: float | Literal["auto"] = _limit(
        "min_voltage_pu", "Lowest voltage", "Holds at every bus.", "pu", 0.5, 1.5
    )
    max_voltage_pu: float | Literal["auto"] = _limit(
        "max_voltage_pu", "Highest voltage", "Holds at every bus.", "pu", 0.5, 1.5
    )
    max_line_load_pct: float | Literal["auto"] = _limit(
        "max_line_load_pct",
        "Line load",
        "The most current at either end of a line, as a share of its rating.",
        "%",
        1,
        1000,
    )
    max_transformer_load_pct: float | Literal["auto"] = _limit(
        "max_transformer_load_pct",
        "Transformer load",
        "The most current in either winding, as a share of its rating.",
        "%",
        1,
        1000,
    )
    station_limit: Literal["network", "nominal-load", "off"] = setting(
        "network",
        "Station limit",
        "Caps the net active power at a bus, in place of an MV/LV transformer that the network "
        "leaves out.",
        choices={"network": "The network's", "nominal-load": "Nominal load", "off": "Off"},
        advanced=True,
    )
    irradiance_factor: float = setting(
        1.0,
        "Irradiance factor",
        "The limits must hold with this much more PV power; the energy is not scaled. Sossan et "
        "al. suggest 1.3 for skies brighter than clear.",
        unit="×",
        low=1,
        high=2,
    )

    sites_per_bus: int = setting(
        6,
        "Sites per bus",
        "Candidate sites at each candidate bus, unless you list sites of your own.",
        low=1,
        high=MAX_SITES_IN_GROUP,
    )
    site_cap_mwp: float = setting(
        0.5,
        "Maximum per site",
        "The most PV that one site can take, unless you list sites of your own.",
        unit="MWp",
        low=0.0001,
        high=MAX_CAP_MWP,
    )
    power_factor: float = setting(
        1.0,
        "Power factor",
        "The cos φ of new PV, at any output. Below 1, the inverters also exchange reactive power.",
        low=0.7,
        high=1,
    )
    reactive_power: Literal["absorb", "supply"] = setting(
        "absorb",
        "Reactive power",
        "Applies below a power factor of 1. Absorbing (under-excited) lowers the voltage, as grid "
        "codes usually ask. Supplying (over-excited) raises it.",
        choices={"absorb": "Absorbed", "supply": "Supplied"},
        advanced=True,
    )
    feed_in_cap_pct: float | Off = setting(
        "off",
        "Feed-in cap",
        "New PV never feeds in more than this share of its peak rating, such as 70 %. The energy "
        "above the cap is lost.",
        unit="%",
        low=1,
        high=150,
        choices={"off": "None"},
    )
    conventional_tilt_deg: float = setting(
        35.0,
        "Conventional tilt",
        "In the conventional case every site faces the equator at this tilt.",
        unit="°",
        low=0,
        high=90,
        advanced=True,
    )
    tilts_deg: tuple[float, ...] = setting(
        (0.0, 20.0, 35.0, 50.0, 65.0),
        "Tilts",
        "The tilts that a site may take in the optimized case.",
        unit="°",
        low=0,
        high=90,
        advanced=True,
    )
    azimuth_count: int = setting(
        5,
        "Azimuths",
        "How many azimuths a site may take, spread evenly from east through the equator to west.",
        low=2,
        high=19,
        advanced=True,
    )
    sites: tuple[CandidateSite, ...] = Field(default=(), max_length=MAX_SITES)

    load_scale: float = setting(
        0.6,
        "Load scale",
        "Each load is its nominal power × this × its profile's factor for the hour.",
        unit="×",
        low=0,
        high=MAX_LOAD_FACTOR,
    )
    season_factors: tuple[float, ...] = _factors(
        (0.85, 0.70, 0.85, 1.0), "Season factors", "Load in spring, summer, autumn and winter."
    )
    hour_factors: tuple[float, ...] = _factors(
        _HOUR_FACTORS, "Hour factors", "Load in each hour of standard time, from midnight."
    )
    load_profiles: tuple[LoadProfile, ...] = Field(default=(), max_length=MAX_PROFILES)

    days: Literal["seasons", "year"] = setting(
        "year",
        "Days",
        "Keep the limits in every hour of the year, or only on one clear day of each season, as "
        "the paper does. Those four days miss the hardest hours.",
        choices={"year": "Every hour of the year", "seasons": "The paper's four clear days"},
    )
    year_sky: Literal["clear", "weather"] = setting(
        "weather",
        "Sky of the year",
        "The sky of the full year, whether it is solved for or only checked. Without hourly "
        "weather it is clear.",
        choices={"weather": "Project's weather", "clear": "Clear"},
        advanced=True,
    )
    per_bus: bool = setting(
        False,
        "Capacity of each bus on its own",
        "Also find how much PV each candidate bus could take if no other bus got any: at the "
        "conventional orientation, on the study's days, whatever the sites' maximum.",
    )
    method: Literal["lp", "ga"] = setting(
        "lp",
        "Method",
        "Sequential linear programming is faster and finds more. The genetic algorithm is the "
        "paper's method.",
        choices={"lp": "Sequential LP", "ga": "Genetic algorithm"},
    )
    population: int = setting(
        40, "Population", "Layouts in each generation.", low=4, high=1000, when=_GENETIC
    )
    generations: int = setting(
        150, "Generations", "For each of the two cases.", low=1, high=100_000, when=_GENETIC
    )
    seed: int = setting(
        1, "Seed", "The same seed repeats a run exactly.", low=0, high=2**32 - 1, when=_GENETIC
    )
    albedo: float = setting(
        0.2, "Albedo", "The share of light that the ground reflects.", low=0, high=1, advanced=True
    )
    cloudiness: Literal["weather", "given"] = setting(
        "weather",
        "Clear-sky indices",
        "What turns clear-day energy into expected energy: the weather's own hours, or a typed "
        "ratio of real to clear-sky irradiation for each season.",
        choices={"weather": "From the weather", "given": "Typed in"},
        advanced=True,
    )
    clear_sky_indices: tuple[float, ...] = setting(
        (1.0, 1.0, 1.0, 1.0),
        "Indices",
        "For spring, summer, autumn and winter.",
        low=0,
        high=1.5,
        advanced=True,
        when={"hosting.cloudiness": ("given",)},
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        low_pu, high_pu = self.limit("min_voltage_pu"), self.limit("max_voltage_pu")
        if low_pu >= high_pu:
            raise InputError(
                f"{high_pu:g} pu is not above the lowest voltage, {low_pu:g} pu. Widen the band.",
                "hosting.max_voltage_pu",
            )
        for key, count in (("season_factors", 4), ("hour_factors", 24), ("clear_sky_indices", 4)):
            if (given := len(getattr(self, key))) != count:
                raise InputError(f"has {given} numbers. Give {count}.", f"hosting.{key}")
        if not 0 < len(self.tilts_deg) * self.azimuth_count <= MAX_PLANES:
            raise InputError(
                f"give at least one tilt, and at most {MAX_PLANES} pairs of tilt and azimuth.",
                "hosting.tilts_deg",
            )
        if sum(site.count for site in self.sites) > MAX_SITES:
            raise InputError(f"has more than {MAX_SITES:,} sites. Merge some.", "hosting.sites")
        _refuse_overlap(self.load_profiles)
        return self

    def limit(self, key: str) -> float:
        """Return the project's value for one of ``USUAL_LIMITS``."""
        given = getattr(self, key)
        return USUAL_LIMITS[key] if given == "auto" else given

    def yields_to_network(self, key: str) -> bool:
        """Say whether the network's file decides that limit, wherever it states one."""
        return self.limits == "network" or self.limits == getattr(self, key) == "auto"

    @property
    def mvar_per_mw(self) -> float:
        """The reactive power that new PV feeds in with each MW: negative if it absorbs."""
        sign = 1 if self.reactive_power == "supply" else -1
        return sign * math.tan(math.acos(self.power_factor))

    @property
    def feed_in_cap(self) -> float:
        """The most MW for each MWp of new PV."""
        return math.inf if self.feed_in_cap_pct == "off" else self.feed_in_cap_pct / 100

    def replaced_keys(self) -> tuple[str, ...]:
        """Return the keys that the project's own lists make idle."""
        has_common = any(not profile.buses for profile in self.load_profiles)
        return REPLACED_BY["sites"] * bool(self.sites) + REPLACED_BY["load_profiles"] * has_common

    def common_factors(self) -> tuple[float, ...]:
        """Return the load profile of the buses that have none of their own."""
        return self.all_profiles()[0].factors

    def all_profiles(self) -> tuple[LoadProfile, ...]:
        """Return the profile for all buses, wherever it comes from, and then the others."""
        usual = (round(a * b, 12) for a in self.season_factors for b in self.hour_factors)
        # Each factor is in range, though their product may not be.
        common = [each for each in self.load_profiles if not each.buses] or [
            LoadProfile.model_construct(factors=tuple(usual))
        ]
        return (*common, *(each for each in self.load_profiles if each.buses))


def _refuse_overlap(profiles: tuple[LoadProfile, ...]) -> None:
    taken: set[BusId | None] = set()
    for profile in profiles:
        for bus in profile.buses or (None,):
            if bus in taken:
                whom = "all other buses" if bus is None else f"bus {bus}"
                raise InputError(f"two profiles are for {whom}. Keep one.", "hosting.load_profiles")
            taken.add(bus)
