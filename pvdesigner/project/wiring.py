"""The ``inverter`` and ``strings`` sections: one type of inverter, and how modules join it."""

from typing import Literal

from pvdesigner.project.fields import NOT_OFF, Off, Range, Section, setting

DC_AC_RATIOS = (0.5, 3.0)
WIRED = {"model.kind": ("electrical",), "inverter.ac_kw": NOT_OFF}
"""The condition of every setting that only strings and whole inverters need."""


class Inverter(Section):
    ac_kw: float | Off = setting(
        "off",
        "AC rating",
        "The rated AC power of one inverter. With it, a design has whole strings and whole "
        "inverters. Without it, the inverters are one pool of any size.",
        unit="kW",
        low=0.1,
        high=20_000,
        when={"model.kind": ("electrical",)},
    )
    name: str = setting("", "Type", "The maker and model, for the parts list.", when=WIRED)
    max_dc_v: float = setting(
        1500.0,
        "Maximum DC voltage",
        "The highest voltage that the inverter's input withstands.",
        unit="V",
        low=20,
        high=3000,
        when=WIRED,
    )
    mpp_v: Range = setting(
        (860.0, 1450.0),
        "MPP voltage",
        "The range in which the inverter tracks the maximum power point (MPP).",
        unit="V",
        low=5,
        high=3000,
        when=WIRED,
    )
    max_dc_a: float = setting(
        240.0,
        "Maximum DC current",
        "The highest operating current of all its inputs together.",
        unit="A",
        low=1,
        high=50_000,
        when=WIRED,
    )


class Strings(Section):
    coldest_c: float | Literal["auto"] = setting(
        "auto",
        "Lowest temperature",
        "The site's design minimum, at which the open-circuit voltage is highest. Automatic is "
        "the mean of the weather's yearly lowest air temperatures, less 4 °C.",
        unit="°C",
        low=-90,
        high=40,
        choices={"auto": "Automatic"},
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
    modules: int | Literal["auto"] = setting(
        "auto",
        "Modules per string",
        "Automatic takes the longest allowed string that leaves at most 1 % of the modules over, "
        "or else the one that leaves fewest.",
        low=1,
        high=500,
        choices={"auto": "Automatic"},
        when=WIRED,
    )
