"""The ``load`` section: the electricity that the site uses itself."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from pydantic import model_validator

from pvdesigner.project.fields import Off, Section, setting

StampEdge: TypeAlias = Literal["auto", "start", "end"]
StampClock: TypeAlias = Literal["auto", "local", "standard", "utc"]
DecimalMark: TypeAlias = Literal["auto", "point", "comma"]

ELECTRICAL = {"model.kind": ("electrical",)}
WITH_LOAD = {**ELECTRICAL, "load.source": ("file", "office", "warehouse", "home", "flat")}
_FILE = {**ELECTRICAL, "load.source": ("file",)}


def stamps_setting(label: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    return setting(
        "auto",
        label,
        "The part of its interval that a time stamp in the file names. If you leave it to the "
        "file, it is the start, unless the heading says end or the first stamp comes one step "
        "after midnight.",
        choices={
            "auto": "As the file says",
            "start": "Start of the interval",
            "end": "End of the interval",
        },
        advanced=True,
        when=when,
    )


def clock_setting(label: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    return setting(
        "auto",
        label,
        "The clock of the file's time stamps. If you leave it to the file, a written zone is "
        "believed. Otherwise it is the wall clock if the file lacks the hour that the wall clock "
        "skips in spring, or if the daily routine shows it.",
        choices={
            "auto": "As the file says",
            "local": "Wall clock, with daylight saving",
            "standard": "Standard time all year",
            "utc": "UTC",
        },
        advanced=True,
        when=when,
    )


def decimal_setting(label: str, when: Mapping[str, tuple[object, ...]]) -> Any:
    return setting(
        "auto",
        label,
        "Says what a number such as 4.404 or 4,404 means, if the file leaves that open.",
        choices={"auto": "As the file says", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
        advanced=True,
        when=when,
    )


class Load(Section):
    source: Literal["none", "file", "office", "warehouse", "home", "flat"] = setting(
        "none",
        "Load",
        "The electricity that the site uses. Power that meets it saves the buying price, and the "
        "rest is exported. The built-in shapes are illustrative; a meter file is better.",
        choices={
            "none": "None: export everything",
            "file": "Meter file",
            "office": "Office shape",
            "warehouse": "Warehouse shape",
            "home": "Home shape",
            "flat": "Constant",
        },
        when=ELECTRICAL,
    )
    path: str = setting(
        "",
        "Meter file",
        "Nine months or more of load, by the hour or finer: a table with dates, Green Button, "
        "NEM12, or one bare column that starts on 1 January.",
        path=True,
        when=_FILE,
    )
    unit: Literal["auto", "w", "kw", "mw", "wh", "kwh", "mwh"] = setting(
        "auto",
        "Unit of the file",
        "Power is the mean of each interval, and energy is what was used in it.",
        choices={
            "auto": "As the file says",
            "w": "W",
            "kw": "kW",
            "mw": "MW",
            "wh": "Wh",
            "kwh": "kWh",
            "mwh": "MWh",
        },
        when=_FILE,
    )
    yearly_kwh: float | Off = setting(
        "off",
        "Yearly use",
        "The load is scaled to this total. A built-in shape needs it; a meter file has its own.",
        unit="kWh",
        low=0,
        high=1e12,
        choices={"off": "not given"},
        when=WITH_LOAD,
    )
    column: str = setting(
        "",
        "Load column",
        "The name or number of the column with the load, or the label of its rows. “A + B” adds "
        "two. Empty finds it by its heading.",
        advanced=True,
        when=_FILE,
    )
    stamps: StampEdge = stamps_setting("Load stamps", _FILE)
    clock: StampClock = clock_setting("Load clock", _FILE)
    decimal_mark: DecimalMark = decimal_setting("Load decimal mark", _FILE)

    @property
    def is_shape(self) -> bool:
        return self.source not in ("none", "file")

    @model_validator(mode="before")
    @classmethod
    def _path_means_file(cls, given: Any) -> Any:
        named = isinstance(given, Mapping) and given.get("path")
        return {"source": "file", **given} if named else given
