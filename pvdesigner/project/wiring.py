"""The ``inverter`` and ``strings`` sections: one type of inverter, and how modules join it."""

from typing import Any, Literal, Self

from pydantic import field_validator, model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.curves import check_curve
from pvdesigner.project.fields import NOT_OFF, Off, Range, Section, WholeRange, setting

DC_AC_RATIOS = (0.5, 3.0)
MAX_SIZES = 20
WIRED = {"model.kind": ("electrical",), "inverter.ac_kw": NOT_OFF}
"""The condition of every setting that only strings and whole inverters need."""
OPTIMISED = {**WIRED, "inverter.kind": ("optimisers",)}
_IN_SERIES = {**WIRED, "inverter.kind": ("string", "optimisers")}
CURVES = ("curve_load_pct", "curve_efficiency_pct", "limit_air_c", "limit_pct")
_AUTOMATIC = {"auto": "Automatic"}
_BY_SIZE = ("mppts", "max_dc_a")


def _datasheet(label: str, help: str, unit: str, low: float, high: float, **more: Any) -> Any:
    more.setdefault("when", WIRED)
    return setting("auto", label, help, unit=unit, low=low, high=high, choices=_AUTOMATIC, **more)


def _curve(label: str, help: str, unit: str, low: float, high: float, switch: str) -> Any:
    when = {**WIRED, f"model.{switch}": (True,)}
    return setting((), label, help, unit=unit, low=low, high=high, advanced=True, when=when)


class Inverter(Section):
    ac_kw: tuple[float, ...] | float | Off = setting(
        "off",
        "AC rating",
        "The rated AC power of one inverter, or of each size in a family. A design has whole "
        "strings and whole inverters, of the size that serves it most cheaply. Without a rating, "
        "the inverters are one pool of any size.",
        unit="kW",
        low=0.1,
        high=20_000,
        when={"model.kind": ("electrical",)},
    )
    kind: Literal["string", "optimisers", "micro"] = setting(
        "string",
        "Kind",
        "A string inverter runs each string at one current, so shade on one module costs more "
        "than its own light. With optimisers or micro-inverters, every module works at its own "
        "best point. Strings of optimisers are sized by their power, and may cross faces.",
        choices={
            "string": "String inverters",
            "optimisers": "With optimisers",
            "micro": "Micro-inverters",
        },
        when=WIRED,
    )
    name: str = setting("", "Type", "The maker and model, for the parts list.", when=WIRED)
    max_dc_v: float | Literal["auto"] = _datasheet(
        "Maximum DC voltage",
        "The highest voltage that the inverter's input withstands. Automatic takes that of the "
        "preset with the nearest rating.",
        "V",
        20,
        3000,
    )
    mpp_v: Range | Literal["auto"] = _datasheet(
        "MPP voltage",
        "The range in which the inverter tracks the maximum power point (MPP). Optimisers hold a "
        "string at its middle. Automatic takes that of the preset with the nearest rating.",
        "V",
        5,
        3000,
    )
    max_dc_a: tuple[float, ...] | float | Literal["auto"] = _datasheet(
        "Maximum DC current",
        "The highest operating current of all its inputs together. A family may have one for each "
        "size. Automatic follows from the inputs, or else from the preset with the nearest rating.",
        "A",
        1,
        50_000,
    )
    mppts: tuple[int, ...] | int | Literal["auto"] = _datasheet(
        "Tracker inputs",
        "The inputs that track the maximum power point on their own. Strings on one input have "
        "the same length and face. A family may have one number for each size. Automatic is one "
        "input for each string that the maximum DC current allows.",
        "",
        1,
        1000,
    )
    strings_per_mppt: int | Literal["auto"] = _datasheet(
        "Strings per input",
        "How many strings can be connected to one tracker input. Automatic is as many as its "
        "current allows.",
        "",
        1,
        2000,
        when=_IN_SERIES,
    )
    max_mppt_a: float | Literal["auto"] = _datasheet(
        "Current per input",
        "The highest operating current of one tracker input. Automatic is an equal share of the "
        "maximum DC current.",
        "A",
        1,
        50_000,
    )
    string_kw: float = setting(
        6.0,
        "Power per string",
        "The highest rated power of the modules in one string of optimisers.",
        unit="kW",
        low=0.1,
        high=100,
        when=OPTIMISED,
    )
    string_modules: WholeRange = setting(
        (8, 25),
        "Optimisers per string",
        "The fewest and the most optimisers that one string may have, each with one module.",
        low=1,
        high=500,
        when=OPTIMISED,
    )
    curve_load_pct: tuple[float, ...] = _curve(
        "Efficiency curve: loads",
        "The AC power at each point of a measured curve, such as an OND file has, as a share of "
        "the rating. Without one, the curve is that of PVWatts.",
        "%",
        0.1,
        200,
        "inverter_losses",
    )
    curve_efficiency_pct: tuple[float, ...] = _curve(
        "Efficiency curve: values",
        "The efficiency at each of those loads. The whole curve is scaled so that its European "
        "efficiency is the one entered for the inverter.",
        "%",
        1,
        100,
        "inverter_losses",
    )
    limit_air_c: tuple[float, ...] = _curve(
        "Power limit: temperatures",
        "Air temperatures at which the inverter's highest power is known. Without any, it is the "
        "rating at all times.",
        "°C",
        -50,
        100,
        "clipping",
    )
    limit_pct: tuple[float, ...] = _curve(
        "Power limit: values",
        "The highest AC power at each of those temperatures, as a share of the rating. It is "
        "linear in between, and level beyond the first and the last.",
        "%",
        0,
        200,
        "clipping",
    )

    @model_validator(mode="after")
    def _curves_are_whole(self) -> Self:
        check_curve(self, "inverter", "curve_load_pct", "curve_efficiency_pct", least=3)
        check_curve(self, "inverter", "limit_air_c", "limit_pct", least=1)
        return self

    @field_validator("ac_kw", *_BY_SIZE)
    @classmethod
    def _one_size_is_a_number(cls, given: Any) -> Any:
        if isinstance(given, tuple) and not 0 < len(given) <= MAX_SIZES:
            raise ValueError(f"has {len(given)} entries. Give 1 to {MAX_SIZES}.")
        return given[0] if isinstance(given, tuple) and len(given) == 1 else given

    @model_validator(mode="after")
    def _lists_match_the_family(self) -> Self:
        for name in _BY_SIZE:
            given, sizes = getattr(self, name), len(self.ratings_kw)
            if sizes and isinstance(given, tuple) and len(given) != sizes:
                raise InputError(
                    f"has {len(given)} entries, and inverter.ac_kw has {sizes}. Give one number "
                    "for all sizes, or one for each.",
                    f"inverter.{name}",
                )
        return self

    @property
    def ratings_kw(self) -> tuple[float, ...]:
        """One for each size. A pool has none."""
        if self.ac_kw == "off":
            return ()
        return self.ac_kw if isinstance(self.ac_kw, tuple) else (self.ac_kw,)


class Strings(Section):
    coldest_c: float | Literal["auto"] = setting(
        "auto",
        "Lowest temperature",
        "The site's design minimum, at which the open-circuit voltage is highest. Automatic is "
        "the one in an EPW file's header, or else the mean of the weather's yearly lowest air "
        "temperatures, less 8 °C.",
        unit="°C",
        low=-90,
        high=40,
        choices=_AUTOMATIC,
        when=WIRED,
    )
    hottest_cell_c: float = setting(
        70.0,
        "Highest cell temperature",
        "At this temperature a string must still reach the inverter's lowest MPP voltage.",
        unit="°C",
        low=25,
        high=110,
        advanced=True,
        when=WIRED,
    )
    max_v: float | Off = setting(
        "off",
        "Highest voltage allowed",
        "The highest DC voltage that the rules allow on this site, such as 1,000 V on a building. "
        "The ratings of the module and the inverter hold in any case.",
        unit="V",
        low=20,
        high=3000,
        when=WIRED,
    )
    modules: int | Literal["auto"] = setting(
        "auto",
        "Modules per string",
        "Automatic takes long strings that leave few modules over and load the inverters evenly.",
        low=1,
        high=500,
        choices=_AUTOMATIC,
        when=_IN_SERIES,
    )
    cable_mm2: float = setting(
        6.0,
        "Cable cross-section",
        "Of the copper cables from the strings to the inverters. The parts list compares their "
        "loss with the wiring loss that the energy model assumes.",
        unit="mm²",
        low=1,
        high=100,
        advanced=True,
        when=_IN_SERIES,
    )
    equal_lengths: bool = setting(
        False,
        "Make all strings equally long",
        "All strings get the longest length that leaves at most 1 % of the modules over, or else "
        "the one that leaves fewest. Otherwise each input may have its own length.",
        advanced=True,
        when={**WIRED, "inverter.kind": ("string",), "strings.modules": ("auto",)},
    )
