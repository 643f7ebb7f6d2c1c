"""Whole strings and whole inverters, by the coefficient method of NEC 690.7 and IEC 62548.

Voltages follow the datasheet's temperature coefficients in a straight line. This certifies nothing.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pvdesigner.base.arrays import Array, Columns
from pvdesigner.base.errors import InputError
from pvdesigner.project.model import Project
from pvdesigner.project.module import RATED_CELL_C, Module
from pvdesigner.weather.records import Weather
from pvdesigner.weather.years import measured_years

COLD_MARGIN_K = 4.0
"""A weather file's lowest record can be this much warmer than the site's mean yearly minimum."""
_SPARE_SHARE = 0.01
_SLACK = 1e-9
_MOST_POWER_MISMATCH = 0.05


@dataclass(frozen=True)
class StringRules:
    """What a project's module, inverter and climate allow."""

    project: Project
    coldest_c: float

    @classmethod
    def of(cls, project: Project, weather: Weather) -> "StringRules":
        """Return the rules, or raise InputError if they allow no string."""
        given = project.strings.coldest_c
        rules = cls(project, design_minimum_c(weather) if given == "auto" else given)
        rules._check()
        return rules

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

    @property
    def max_v(self) -> float:
        return min(self.project.inverter.max_dc_v, self.project.module.max_system_v)

    @property
    def shortest(self) -> int:
        return math.ceil(self.project.inverter.mpp_v[0] / self.vmp_hot_v - _SLACK)

    @property
    def longest(self) -> int:
        return math.floor(self.max_v / self.voc_cold_v + _SLACK)

    @property
    def lengths(self) -> range:
        """The numbers of modules in a string that a design may choose from."""
        fixed = self.project.strings.modules
        low, high = (self.shortest, self.longest) if fixed == "auto" else (fixed, fixed)
        return range(low, high + 1)

    @property
    def strings_per_inverter(self) -> int:
        return math.floor(self.project.inverter.max_dc_a / self.project.module.imp_a + _SLACK)

    def wire(self, placed: Array, dc_ac_ratio: Array | float) -> Columns:
        """Return the strings and inverters for each count of placed modules and wanted ratio."""
        placed = np.rint(placed).astype(np.int64)
        length = self._length(placed)
        strings, unwired = np.divmod(placed, length)
        capacity_kwp = strings * length * self.project.module.power_wp / 1000
        rating_kw = float(self.project.inverter.ac_kw)
        for_power = np.ceil(capacity_kwp / (dc_ac_ratio * rating_kw) - _SLACK).astype(np.int64)
        inverters = np.maximum(for_power, -(-strings // self.strings_per_inverter))
        return {
            "string_modules": length,
            "strings": strings,
            "unwired_modules": unwired,
            "string_voc_v": length * self.voc_cold_v,
            "inverters": inverters,
            "ac_kw": inverters * rating_kw,
            "built_dc_ac_ratio": capacity_kwp / (np.maximum(inverters, 1) * rating_kw),
        }

    def warnings(self, highest_ratio: float) -> Iterator[str]:
        """Say what deserves a look. ``highest_ratio`` is the top DC/AC ratio that is wanted."""
        module, inverter = self.project.module, self.project.inverter
        if self.project.strings.coldest_c == "auto":
            yield (
                f"Strings are sized for {self.coldest_c:.1f} °C: the weather's mean yearly "
                f"minimum, less {COLD_MARGIN_K:g} °C. Enter the site's design value as "
                "strings.coldest_c."
            )
        yield from _datasheet_warnings(module)
        longest, top_v = self.lengths[-1], inverter.mpp_v[1]
        if longest * self.vmp_cold_v > top_v:
            first = max(math.floor(top_v / self.vmp_cold_v) + 1, self.lengths[0])
            yield (
                f"At {self.coldest_c:.1f} °C a string of {first} modules works at "
                f"{first * self.vmp_cold_v:,.0f} V, above the inverter's highest MPP voltage of "
                f"{top_v:,g} V. It is safe, but may lose some energy on the coldest days."
            )
        full_kwp = self.strings_per_inverter * longest * module.power_wp / 1000
        if (reached := full_kwp / float(inverter.ac_kw)) < highest_ratio - _SLACK:
            yield (
                f"At {inverter.max_dc_a:,g} A an inverter takes no more than "
                f"{self.strings_per_inverter:,} of these strings, so the DC/AC ratio cannot exceed "
                f"{reached:.2f}. Beyond that, inverter.max_dc_a sets the number of inverters."
            )

    def _vmp_v(self, cell_c: float) -> float:
        """Datasheets rarely give Vmp a coefficient; the power's is close to it."""
        module = self.project.module
        return _at(module.vmp_v, module.temperature_coefficient_pct_k, cell_c)

    def _length(self, placed: Array) -> Array:
        best = np.full(placed.shape, self.lengths[0])
        for length in self.lengths[1:]:
            left = placed % length
            best[(left <= _SPARE_SHARE * placed + _SLACK) | (left <= placed % best)] = length
        return best

    def _check(self) -> None:
        module, inverter, strings = self.project.module, self.project.inverter, self.project.strings
        if module.vmp_v >= module.voc_v:
            raise InputError(
                f"{module.vmp_v:g} V is not below the open-circuit voltage, {module.voc_v:g} V. "
                "Check both against the datasheet.",
                "module.vmp_v",
            )
        if not self.strings_per_inverter:
            raise InputError(
                f"the inverter takes {inverter.max_dc_a:g} A, and one string gives "
                f"{module.imp_a:g} A. Choose another inverter or module.",
                "inverter.max_dc_a",
            )
        rated = "module's system" if module.max_system_v < inverter.max_dc_v else "inverter's DC"
        reasons = (
            f"A module works at {self.vmp_hot_v:.2f} V at {strings.hottest_cell_c:g} °C, so it "
            f"takes at least {self.shortest} to reach the inverter's lowest MPP voltage of "
            f"{inverter.mpp_v[0]:,g} V. Its open-circuit voltage is {self.voc_cold_v:.2f} V at "
            f"{self.coldest_c:.1f} °C, so at most {self.longest} stay within the {rated} limit of "
            f"{self.max_v:,g} V."
        )
        if self.shortest > self.longest:
            raise InputError(
                f"no string length fits this module and inverter. {reasons} Choose an inverter "
                "with a lower MPP voltage, or equipment rated for a higher voltage.",
                "inverter.mpp_v",
            )
        if not self.shortest <= self.lengths[0] <= self.longest:
            raise InputError(
                f"a string of {strings.modules} modules is not allowed. {reasons} Give a number "
                f"from {self.shortest} to {self.longest}, or “auto”.",
                "strings.modules",
            )


def design_minimum_c(weather: Weather) -> float:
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


def _at(rated: float, coefficient_pct_k: float, cell_c: float) -> float:
    return rated * (1 + coefficient_pct_k / 100 * (cell_c - RATED_CELL_C))


def _datasheet_warnings(module: Module) -> Iterator[str]:
    power_w = module.vmp_v * module.imp_a
    if abs(power_w / module.power_wp - 1) > _MOST_POWER_MISMATCH:
        yield (
            f"The module's MPP voltage and current give {power_w:,.0f} W, but its power is "
            f"{module.power_wp:,g} Wp. Check module.voc_v, module.vmp_v and module.imp_a against "
            "the datasheet."
        )
    elif module.has_generic_voltages:
        yield (
            "The module's voltages and current are those of a generic preset. Enter the "
            "datasheet's (module.voc_v, module.vmp_v, module.imp_a), or import its PAN file."
        )
