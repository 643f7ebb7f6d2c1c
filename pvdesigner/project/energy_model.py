"""The ``model`` section: how a design's yield is computed."""

import math
from typing import Any, Literal

from pydantic import field_validator

from pvdesigner.project.fields import Off, Range, Section, setting
from pvdesigner.project.wiring import DC_AC_RATIOS

_KINDS = {"incident": "Sunlight on panels", "electrical": "AC energy"}
_KIND_HELP = "Sunlight on a surface of any size, or AC energy from whole modules."


def _horizon_shading() -> Any:
    help = "Count the sun and sky that the far horizon hides, if the project has one."
    return setting(True, "Horizon shades", help, advanced=True)


class IncidentModel(Section):
    kind: Literal["incident"] = setting("incident", "Model", _KIND_HELP, choices=_KINDS)
    beam_shading: bool = setting(
        True,
        "Rows shade the beam",
        "Count the shadow that each row casts on the next. Off only to reproduce the paper.",
        advanced=True,
    )
    beam_from_behind: bool = setting(
        True,
        "Sun from behind counts",
        "Count a beam that reaches the front of a row from more than 90° off its azimuth. "
        "Off only to reproduce the paper.",
        advanced=True,
    )
    horizon_shading: bool = _horizon_shading()


def _row_shading(label: str, help: str) -> Any:
    when = {"model.shading": ("linear", "electrical")}
    return setting(True, label, help, advanced=True, when=when)


def _loss(default: float, label: str, help: str, *, advanced: bool = True) -> Any:
    when = {"model.system_losses": (True,)}
    return setting(default, label, help, unit="%", low=0, high=99, advanced=advanced, when=when)


def _itemised_loss(label: str, cause: str) -> Any:
    return _loss(0.0, label, f"{cause} If you list it here, take it out of the lumped losses.")


class ElectricalModel(Section):
    kind: Literal["electrical"] = setting("electrical", "Model", _KIND_HELP, choices=_KINDS)
    shading: Literal["none", "linear", "electrical"] = setting(
        "electrical",
        "Row shading",
        "Linear loses only the light in the shadow. Electrical also loses what the shaded cells "
        "hold back, with each tier of modules along a row as its own string.",
        choices={"none": "None", "linear": "Linear", "electrical": "Electrical"},
    )
    beam_shading: bool = _row_shading(
        "Rows shade the beam", "Count the shadow that each row casts on the next."
    )
    sky_shading: bool = _row_shading("Rows hide the sky", "Count the sky that other rows hide.")
    ground_shading: bool = _row_shading(
        "Rows shade the ground", "Count the ground that other rows hide or put in shadow."
    )
    obstacle_shading: bool = setting(
        True,
        "Obstacles shade",
        "Count the sun and sky that obstacles hide. Off, they only keep modules away.",
        advanced=True,
        when={"plot.shape": ("polygon",)},
    )
    horizon_shading: bool = _horizon_shading()
    sky: Literal["perez", "isotropic"] = setting(
        "perez",
        "Sky",
        "The Perez sky is brighter around the sun and at the horizon. An isotropic sky is even.",
        choices={"perez": "Perez", "isotropic": "Isotropic"},
        advanced=True,
    )
    albedo: float = setting(
        0.2,
        "Albedo",
        "The share of light that the ground reflects: about 0.2 for grass, 0.6 for a white roof.",
        low=0,
        high=1,
    )
    weather_albedo: bool = setting(
        False,
        "Albedo from the weather",
        "Use the weather's own albedo, record by record, if it has one.",
        advanced=True,
    )
    glass_reflection: bool = setting(
        True,
        "Glass reflection",
        "Count the light that coated glass reflects at shallow angles.",
        advanced=True,
    )
    rear_gain: bool = setting(
        True,
        "Rear-side gain",
        "Count the light on the back of a module whose bifaciality is above zero.",
        advanced=True,
    )
    cell_temperature: bool = setting(
        True,
        "Cell temperature",
        "Count the power that warm cells lose. Off holds them at 25 °C.",
        advanced=True,
    )
    heat_loss_w_m2_k: float = setting(
        25.0,
        "Heat loss in still air",
        "Faiman's U0: about 25 on an open rack, less close to a roof.",
        unit="W/m²K",
        low=5,
        high=100,
        advanced=True,
        when={"model.cell_temperature": (True,)},
    )
    wind_heat_loss_w_s_m3_k: float = setting(
        6.84,
        "Heat loss by wind",
        "Faiman's U1: the further heat loss for each m/s of the weather's wind.",
        unit="W·s/m³K",
        low=0,
        high=50,
        advanced=True,
        when={"model.cell_temperature": (True,)},
    )
    system_losses: bool = setting(
        True, "System losses", "Count the losses of DC power. They multiply.", advanced=True
    )
    lumped_loss_pct: float = _loss(
        14.0,
        "Lumped losses",
        "Soiling, mismatch, wiring, downtime and all else that is not listed on its own.",
        advanced=False,
    )
    soiling_loss_pct: float = _itemised_loss("Soiling", "Dirt and snow on the glass.")
    mismatch_loss_pct: float = _itemised_loss("Mismatch", "Unequal modules in a string.")
    wiring_loss_pct: float = _itemised_loss("Wiring", "Resistance of cables and connectors.")
    downtime_loss_pct: float = _itemised_loss("Downtime", "Faults, maintenance and grid outages.")
    inverter_losses: bool = setting(
        True,
        "Inverter losses",
        "Count the inverter's efficiency, which falls at low load.",
        advanced=True,
    )
    inverter_efficiency_pct: float = setting(
        96.0,
        "Inverter efficiency",
        "The datasheet's weighted (CEC or European) efficiency.",
        unit="%",
        low=50,
        high=99.5,
        when={"model.inverter_losses": (True,)},
    )
    clipping: bool = setting(
        True, "Inverter clipping", "Hold AC power to the inverters' rating.", advanced=True
    )
    dc_ac_ratio: Range | float = setting(
        1.2,
        "DC/AC ratio",
        "The modules' capacity over the inverters' AC rating. It sizes the inverters. With a "
        "range, the search chooses it for each design.",
        low=DC_AC_RATIOS[0],
        high=DC_AC_RATIOS[1],
    )
    export_limit_kw: float | Off = setting(
        "off",
        "Export limit",
        "The most AC power that the grid connection takes.",
        unit="kW",
        low=0,
        high=1e8,
    )

    @field_validator("dc_ac_ratio")
    @classmethod
    def _equal_bounds_are_a_number(cls, ratio: Range | float) -> Range | float:
        return ratio[0] if isinstance(ratio, tuple) and ratio[0] == ratio[1] else ratio

    @property
    def system_loss_pct(self) -> float:
        """All losses of DC power together."""
        losses = (
            self.lumped_loss_pct,
            self.soiling_loss_pct,
            self.mismatch_loss_pct,
            self.wiring_loss_pct,
        )
        return 100 * (1 - math.prod(1 - pct / 100 for pct in losses)) if self.system_losses else 0.0

    @property
    def availability(self) -> float:
        """The share of the time for which the plant runs."""
        return 1 - self.downtime_loss_pct / 100 * self.system_losses
