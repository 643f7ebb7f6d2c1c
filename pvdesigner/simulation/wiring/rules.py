"""Which strings a project's module, inverter and climate allow.

This is the coefficient method of NEC 690.7 and IEC 62548: voltages follow the datasheet's
temperature coefficients in a straight line. It certifies nothing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.project.fields import Range
from pvdesigner.project.inverters import GenericInverter, nearest_preset
from pvdesigner.project.model import Project
from pvdesigner.project.module import RATED_CELL_C, Module
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import measured_years

COLD_MARGIN_K = 8.0
"""A weather file's lowest record can be this much warmer than the site's mean yearly minimum.
A station's typical year misses it by up to 4 K, and satellite weather, which is smoother, by 8."""
REAR_CURRENT_SHARE = 0.1
"""Light on the back raises a module's current by this share of its bifaciality."""
_SLACK = 1e-9
_MOST_POWER_MISMATCH = 0.05


class InverterSize(NamedTuple):
    """One member of a family, with everything that the project leaves automatic filled in."""

    ac_kw: float
    mppts: int
    strings_per_mppt: int
    """As many as both its terminals and its current allow."""
    strings: int
    max_mppt_a: float
    max_dc_a: float


@dataclass(frozen=True)
class StringRules:
    project: Project
    coldest_c: float
    coldest_is_estimated: bool = False

    @classmethod
    def of(cls, project: Project, weather: Weather) -> "StringRules":
        """Return the rules, or raise InputError if they allow no string."""
        given = project.strings.coldest_c
        if given != "auto":
            rules = cls(project, given)
        elif weather.design_minimum_c is not None:
            rules = cls(project, weather.design_minimum_c)
        else:
            rules = cls(project, estimated_minimum_c(weather), coldest_is_estimated=True)
        rules._check()
        return rules

    @property
    def optimised(self) -> bool:
        return self.project.inverter.kind == "optimisers"

    @property
    def micro(self) -> bool:
        return self.project.inverter.kind == "micro"

    @property
    def voc_cold_v(self) -> float:
        module = self.project.module
        return _at(module.voc_v, module.voc_coefficient_pct_k, self.coldest_c)

    @property
    def vmp_hot_v(self) -> float:
        return self._vmp_v(self.project.strings.hottest_cell_c)

    @property
    def vmp_cold_v(self) -> float:
        return self._vmp_v(self.coldest_c)

    @cached_property
    def mpp_v(self) -> Range:
        given = self.project.inverter.mpp_v
        lows, highs = zip(*(it.mpp_v for it in self._presets), strict=True)
        return (max(lows), min(highs)) if given == "auto" else given

    @property
    def max_v(self) -> float:
        return min(self._voltage_limits.values())

    @property
    def held_v(self) -> float:
        """The voltage at which optimisers hold a string, whatever its length."""
        return min(sum(self.mpp_v) / 2, self.max_v)

    @cached_property
    def shortest(self) -> int:
        if self.optimised:
            return self.project.inverter.string_modules[0]
        return math.ceil(self.mpp_v[0] / self.vmp_hot_v - _SLACK)

    @cached_property
    def longest(self) -> int:
        inverter = self.project.inverter
        if self.optimised:
            by_power = _whole(1000 * inverter.string_kw / self.project.module.power_wp)
            return min(by_power, inverter.string_modules[1])
        return _whole(self.max_v / self.voc_cold_v)

    @property
    def lengths(self) -> range:
        """The numbers of modules in a string that a design may choose from."""
        fixed = 1 if self.micro else self.project.strings.modules
        low, high = (self.shortest, self.longest) if fixed == "auto" else (fixed, fixed)
        return range(low, high + 1)

    def string_a(self, length: int) -> float:
        """Return the working current of a string of so many modules."""
        module = self.project.module
        rated_a = length * module.power_wp / self.held_v if self.optimised else module.imp_a
        return rated_a * (1 + REAR_CURRENT_SHARE * module.bifaciality)

    @cached_property
    def sizes(self) -> tuple[InverterSize, ...]:
        """The members of the family that take at least one string."""
        return tuple(size for size in self._every_size() if size.strings)

    def warnings(self, least_ratio: float) -> Iterator[Notice]:
        """Say what deserves a look. ``least_ratio`` is the lowest DC/AC ratio that is allowed."""
        module, inverter = self.project.module, self.project.inverter
        if self.coldest_is_estimated and not self.optimised:
            yield Notice(
                "coldest-estimated",
                f"Strings are sized for {self.coldest_c:.1f} °C: the weather's mean yearly "
                f"minimum, less {COLD_MARGIN_K:g} °C.",
                "Enter the site's design value as strings.coldest_c.",
            )
        yield from _datasheet_warnings(module)
        longest, (low_v, top_v) = self.lengths[-1], self.mpp_v
        if "auto" in (inverter.max_dc_v, inverter.mpp_v):
            yield Notice(
                "inverter-voltages-generic",
                f"The inverter is taken to withstand {self._voltage_limits['inverter']:,g} V and "
                f"to work from {low_v:,g} to {top_v:,g} V, like a generic one of its size.",
                "Enter the datasheet's inverter.max_dc_v and inverter.mpp_v, or import its OND "
                "file.",
            )
        if longest * self.vmp_cold_v > top_v and not self.optimised:
            first = max(math.floor(top_v / self.vmp_cold_v) + 1, self.lengths[0])
            what = "a module" if first == 1 else f"a string of {first} modules"
            yield Notice(
                "above-mpp-range",
                f"At {self.coldest_c:.1f} °C {what} works at "
                f"{first * self.vmp_cold_v:,.0f} V, above the inverter's highest MPP voltage of "
                f"{top_v:,g} V. It is safe, but may lose some energy on the coldest days.",
            )
        size = max(self.sizes, key=lambda it: it.strings / it.ac_kw)
        reached = size.strings * longest * module.power_wp / 1000 / size.ac_kw
        if reached < least_ratio - _SLACK and not self.micro:
            yield Notice(
                "inputs-limit-ratio",
                f"An inverter's inputs take no more than {size.strings:,} of these strings, so the "
                f"DC/AC ratio cannot exceed {reached:.2f}. Beyond that, the inputs set the number "
                "of inverters.",
            )

    def _vmp_v(self, cell_c: float) -> float:
        """Datasheets rarely give Vmp a coefficient; the power's is close to it."""
        module = self.project.module
        return _at(module.vmp_v, module.temperature_coefficient_pct_k, cell_c)

    @cached_property
    def _presets(self) -> list[GenericInverter]:
        inverter = self.project.inverter
        return [nearest_preset(inverter.kind, rating_kw) for rating_kw in inverter.ratings_kw]

    @cached_property
    def _voltage_limits(self) -> dict[str, float]:
        project, given = self.project, self.project.inverter.max_dc_v
        limits = {
            "inverter": min(it.max_dc_v for it in self._presets) if given == "auto" else given,
            "module": project.module.max_system_v,
        }
        if project.strings.max_v != "off":
            limits["site"] = project.strings.max_v
        return limits

    def _every_size(self) -> Iterator[InverterSize]:
        inverter, string_a = self.project.inverter, self.string_a(self.lengths[-1])
        terminals = 1 if self.micro else inverter.strings_per_mppt
        for at, ac_kw in enumerate(inverter.ratings_kw):
            mppts, total_a = _of_size(inverter.mppts, at), _of_size(inverter.max_dc_a, at)
            input_a, preset = inverter.max_mppt_a, self._presets[at]
            if total_a == "auto":
                total_a = preset.max_dc_a * max(ac_kw / preset.ac_kw, 1)
                if mppts != "auto" and input_a != "auto":
                    total_a = mppts * input_a
                elif mppts != "auto":
                    connected = mppts * (1 if terminals == "auto" else terminals)
                    total_a = max(total_a, connected * string_a)
            strings, per_input = _whole(total_a / string_a), terminals
            if mppts == "auto":
                mppts, per_input = max(strings, 1), 1
            if input_a == "auto":
                input_a = max(total_a / mppts, string_a)
            by_current = _whole(input_a / string_a)
            per_input = by_current if per_input == "auto" else min(per_input, by_current)
            strings = min(strings, mppts * per_input)
            yield InverterSize(ac_kw, mppts, min(per_input, strings), strings, input_a, total_a)

    def _check(self) -> None:
        module = self.project.module
        if module.vmp_v >= module.voc_v:
            raise InputError(
                f"{module.vmp_v:g} V is not below the open-circuit voltage, {module.voc_v:g} V. "
                "Check both against the datasheet.",
                "module.vmp_v",
            )
        self._check_lengths()
        if not self.sizes:
            size, string_a = max(self._every_size()), self.string_a(self.lengths[-1])
            whole = size.max_dc_a < string_a
            taker, key = ("the inverter", "max_dc_a") if whole else ("an input", "max_mppt_a")
            rear = ", with the light on its back" if module.bifaciality else ""
            raise InputError(
                f"{taker} takes {getattr(size, key):.4g} A, and one string gives {string_a:.4g} A"
                f"{rear}. Choose another inverter or module.",
                f"inverter.{key}",
            )

    def _check_lengths(self) -> None:
        if self.optimised:
            inverter = self.project.inverter
            reasons = (
                f"A string needs at least {self.shortest} optimisers, and at most {self.longest} "
                f"keep to its limits of {inverter.string_kw:g} kW and "
                f"{inverter.string_modules[1]} modules."
            )
            remedy = "Check both limits against the datasheet, or choose a smaller module."
            key = "inverter.string_kw"
            if self.mpp_v[0] > self.max_v:
                raise InputError(
                    f"optimisers hold a string at {self.mpp_v[0]:,g} V or more, and only "
                    f"{self.max_v:,g} V are allowed. Choose an inverter with a lower voltage.",
                    "inverter.mpp_v",
                )
        else:
            limited = min(self._voltage_limits, key=self._voltage_limits.__getitem__)
            reasons = (
                f"A module works at {self.vmp_hot_v:.2f} V at "
                f"{self.project.strings.hottest_cell_c:g} °C, so it takes at least {self.shortest} "
                f"to reach the inverter's lowest MPP voltage of {self.mpp_v[0]:,g} V. Its "
                f"open-circuit voltage is {self.voc_cold_v:.2f} V at {self.coldest_c:.1f} °C, so "
                f"at most {self.longest} stay within the {limited}'s limit of {self.max_v:,g} V."
            )
            remedy = (
                "Choose an inverter with a lower MPP voltage, or equipment rated for a higher "
                "voltage."
            )
            key = "inverter.mpp_v"
        if self.micro and not self.shortest <= 1 <= self.longest:
            raise InputError(
                f"one module does not suit an input of this micro-inverter. {reasons} Choose "
                "another module or inverter.",
                "inverter.kind",
            )
        if self.shortest > self.longest:
            raise InputError(
                f"no string length fits this module and inverter. {reasons} {remedy}", key
            )
        if not self.shortest <= self.lengths[0] <= self.longest:
            raise InputError(
                f"a string of {self.lengths[0]} modules is not allowed. {reasons} Give a number "
                f"from {self.shortest} to {self.longest}, or “auto”.",
                "strings.modules",
            )


def estimated_minimum_c(weather: Weather) -> float:
    """Estimate the site's design minimum from the lowest air temperature of each year."""
    air_c = weather.temperature_c
    if air_c is None or weather.tabulated or np.ptp(air_c) == 0:
        raise InputError(
            "this weather has no hourly air temperatures, and the longest string depends on the "
            "cold. Enter the site's lowest design temperature.",
            "strings.coldest_c",
        )
    lowest = [air_c[year.records].min() for year in measured_years(weather)] or [air_c.min()]
    return float(np.mean(lowest)) - COLD_MARGIN_K


def _whole(count: float) -> int:
    return math.floor(count + _SLACK)


def _of_size(given: Any, size: int) -> Any:
    return given[size] if isinstance(given, tuple) else given


def _at(rated: float, coefficient_pct_k: float, cell_c: float) -> float:
    return rated * (1 + coefficient_pct_k / 100 * (cell_c - RATED_CELL_C))


def _datasheet_warnings(module: Module) -> Iterator[Notice]:
    power_w = module.vmp_v * module.imp_a
    if abs(power_w / module.power_wp - 1) > _MOST_POWER_MISMATCH:
        yield Notice(
            "module-power-mismatch",
            f"The module's MPP voltage and current give {power_w:,.0f} W, but its power is "
            f"{module.power_wp:,g} Wp.",
            "Check module.voc_v, module.vmp_v and module.imp_a against the datasheet.",
        )
    elif module.has_generic_voltages and not module.preset:
        yield Notice(
            "module-voltages-generic",
            "The module's voltages and current are those of a generic preset.",
            "Enter the datasheet's (module.voc_v, module.vmp_v, module.imp_a), or import its PAN "
            "file.",
        )
