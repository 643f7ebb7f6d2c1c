"""The ``module`` section: datasheet values, used by the electrical model."""

from typing import Any, Literal, Self

from pydantic import model_validator

from pvdesigner.project.curves import check_curve
from pvdesigner.project.fields import Section, setting
from pvdesigner.project.wiring import WIRED

RATED_CELL_C = 25.0
USUAL_LOW_LIGHT_PCT = -3.0
DIM_W_M2 = 200.0
"""The light at which ``low_light_pct`` holds."""
_ELECTRICAL = {"model.kind": ("electrical",)}
_GLASS = {**_ELECTRICAL, "model.glass_reflection": (True,)}
_DATASHEET = (
    "power_wp",
    "length_m",
    "width_m",
    "cells",
    "cells_long",
    "temperature_coefficient_pct_k",
    "bifaciality",
)
_VOLTAGES = ("voc_v", "vmp_v", "imp_a", "voc_coefficient_pct_k", "max_system_v")
# fmt: off
_GENERIC = {
    "580 Wp half-cut":
        ((580.0, 2.28, 1.13, "half-cut", 12, -0.37, 0.0), (52.3, 43.3, 13.4, -0.28, 1500.0)),
    "590 Wp half-cut, bifacial":
        ((590.0, 2.28, 1.13, "half-cut", 12, -0.30, 0.8), (52.6, 43.7, 13.5, -0.25, 1500.0)),
    "700 Wp half-cut, bifacial":
        ((700.0, 2.38, 1.30, "half-cut", 11, -0.29, 0.8), (48.3, 40.5, 17.28, -0.25, 1500.0)),
    "430 Wp half-cut, for roofs":
        ((430.0, 1.72, 1.13, "half-cut", 9, -0.34, 0.0), (39.0, 32.3, 13.31, -0.27, 1000.0)),
    "370 Wp full-cell":
        ((370.0, 1.96, 0.99, "full", 12, -0.39, 0.0), (48.2, 39.7, 9.32, -0.30, 1000.0)),
}
# fmt: on

PRESETS: dict[str, dict[str, object]] = {
    name: {
        f"module.{key}": value
        for key, value in zip(
            (*_DATASHEET, *_VOLTAGES, "name", "glass_angles_deg", "glass_factors"),
            (*datasheet, *voltages, "", (), ()),
            strict=True,
        )
    }
    for name, (datasheet, voltages) in _GENERIC.items()
}
"""Generic modules, as changes for ``Project.with_values``.

A project stores the values and never the name, so a preset cannot override what was typed.
"""


def _rated(default: float, label: str, help: str, unit: str, low: float, high: float) -> Any:
    help = f"{help} at 1,000 W/m² and 25 °C."
    return setting(default, label, help, unit=unit, low=low, high=high, when=WIRED)


class Module(Section):
    power_wp: float = setting(
        580.0,
        "Power",
        "The rated power at 1,000 W/m² and 25 °C.",
        unit="Wp",
        low=1,
        high=2000,
        when=_ELECTRICAL,
    )
    length_m: float = setting(
        2.28, "Length", "The long side.", unit="m", low=0.1, high=8, when=_ELECTRICAL
    )
    width_m: float = setting(
        1.13, "Width", "The short side.", unit="m", low=0.1, high=4, when=_ELECTRICAL
    )
    orientation: Literal["portrait", "landscape"] = setting(
        "portrait",
        "Orientation",
        "Portrait has the long side up the slant.",
        choices={"portrait": "Portrait", "landscape": "Landscape"},
        when=_ELECTRICAL,
        only_if=lambda project: project.mounting.has_rows,
    )
    cells: Literal["half-cut", "full", "thin-film"] = setting(
        "half-cut",
        "Cells",
        "Half-cut and full cells have three bypass diodes. The two halves of a half-cut module "
        "work side by side, so a shadow on one leaves the other alone. Thin film loses only the "
        "light in the shadow.",
        choices={"half-cut": "Half-cut", "full": "Full", "thin-film": "Thin film"},
        when=_ELECTRICAL,
    )
    cells_long: int = setting(
        12,
        "Cells along the length",
        "Whole cells along the long side, counting two half cells as one: 12 in a module of 72 "
        "full or 144 half cells, 10 for 60 or 120, 9 for 108. Six lie across.",
        low=2,
        high=40,
        advanced=True,
        when={**_ELECTRICAL, "module.cells": ("half-cut", "full")},
    )
    temperature_coefficient_pct_k: float = setting(
        -0.37,
        "Temperature coefficient",
        "The change in power for each degree that the cells are above 25 °C.",
        unit="%/°C",
        low=-1,
        high=0,
        when=_ELECTRICAL,
    )
    bifaciality: float = setting(
        0.0,
        "Bifaciality",
        "The back's efficiency over the front's: 0 for a monofacial module, about 0.7 to 0.9 for "
        "a bifacial one.",
        low=0,
        high=1,
        when=_ELECTRICAL,
    )
    low_light_pct: float = setting(
        USUAL_LOW_LIGHT_PCT,
        "Efficiency in low light",
        "The change in efficiency from 1,000 to 200 W/m², relative to the rated efficiency. Down "
        "from 1,000 W/m² it follows the logarithm of the light.",
        unit="%",
        low=-20,
        high=10,
        advanced=True,
        when={**_ELECTRICAL, "model.system_losses": (True,)},
    )
    glass_angles_deg: tuple[float, ...] = setting(
        (),
        "Glass curve: angles",
        "The angles of incidence of a measured curve, such as a PAN file has. Without one, the "
        "glass has a usual anti-reflective coating.",
        unit="°",
        low=0,
        high=90,
        advanced=True,
        when=_GLASS,
    )
    glass_factors: tuple[float, ...] = setting(
        (),
        "Glass curve: factors",
        "The light that passes at each of those angles, relative to light that strikes squarely: "
        "the incidence angle modifier (IAM).",
        low=0,
        high=1.1,
        advanced=True,
        when=_GLASS,
    )
    name: str = setting("", "Type", "The maker and model, for the parts list.", when=WIRED)
    voc_v: float = _rated(52.3, "Open-circuit voltage", "Voc,", "V", 5, 500)
    vmp_v: float = _rated(43.3, "MPP voltage", "Vmp, at the maximum power point (MPP)", "V", 5, 500)
    imp_a: float = _rated(
        13.4, "MPP current", "Imp, at the maximum power point (MPP)", "A", 0.1, 100
    )
    voc_coefficient_pct_k: float = setting(
        -0.28,
        "Voc coefficient",
        "The change in open-circuit voltage for each degree that the cells are above 25 °C.",
        unit="%/°C",
        low=-1,
        high=0,
        when=WIRED,
    )
    max_system_v: float = setting(
        1500.0,
        "Maximum system voltage",
        "The highest voltage that a string of these modules is rated for.",
        unit="V",
        low=20,
        high=3000,
        when=WIRED,
    )

    @model_validator(mode="after")
    def _glass_is_a_curve(self) -> Self:
        check_curve(self, "module", "glass_angles_deg", "glass_factors")
        return self

    @property
    def preset(self) -> str | None:
        """The name of the preset that has these very values, voltages aside, if there is one."""
        held = tuple(getattr(self, key) for key in _DATASHEET)
        return next((name for name, (values, _) in _GENERIC.items() if values == held), None)

    @property
    def has_generic_voltages(self) -> bool:
        held = (self.voc_v, self.vmp_v, self.imp_a)
        return any(voltages[:3] == held for _, voltages in _GENERIC.values())

    @property
    def efficiency(self) -> float:
        """The share of 1,000 W/m² that the rated power is."""
        return self.power_wp / (1000 * self.length_m * self.width_m)

    @property
    def slant_m(self) -> float:
        """The side that runs up the slant."""
        return self.length_m if self.orientation == "portrait" else self.width_m

    @property
    def along_m(self) -> float:
        """The side that runs along the row."""
        return self.width_m if self.orientation == "portrait" else self.length_m
