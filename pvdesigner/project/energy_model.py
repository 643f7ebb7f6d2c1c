"""The ``model`` section: how a design's yield is computed."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from pydantic import field_validator

from pvdesigner.project.fields import Off, Range, Section, setting
from pvdesigner.project.wiring import DC_AC_RATIOS

ITEMISED_LOSSES = (
    "module.low_light_pct",
    "model.soiling_loss_pct",
    "model.rear_loss_pct",
    "model.lid_loss_pct",
    "model.mismatch_loss_pct",
    "model.wiring_loss_pct",
    "model.ac_loss_pct",
    "model.downtime_loss_pct",
)
"""What a lumped loss stands in for."""
_KINDS = {"incident": "Sunlight on panels", "electrical": "AC energy"}
_KIND_HELP = "Sunlight on a surface of any size, or AC energy from whole modules."


def _horizon_shading() -> Any:
    help = "Count the sun and sky that the far horizon hides, if the project has one."
    return setting(True, "Horizon shades", help, advanced=True)


class IncidentModel(Section):
    has_modules: ClassVar[bool] = False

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
    return setting(
        True, label, help, advanced=True, when=when, only_if=lambda it: it.mounting.has_rows
    )


def _loss(default: float, label: str, help: str, high: float = 99, **details: Any) -> Any:
    details = {"advanced": True, "when": {"model.system_losses": (True,)}, **details}
    return setting(default, label, help, unit="%", low=0, high=high, **details)


def _heat_loss(label: str, help: str, unit: str, low: float, high: float) -> Any:
    return setting(
        "auto",
        label,
        f"{help} Automatic is that of the choice under “Cooling”.",
        unit=unit,
        low=low,
        high=high,
        choices={"auto": "Automatic"},
        advanced=True,
        when={"model.cell_temperature": (True,)},
    )


class ElectricalModel(Section):
    has_modules: ClassVar[bool] = True
    """Whether designs are made of whole modules, and so have inverters, AC energy and income."""

    kind: Literal["electrical"] = setting("electrical", "Model", _KIND_HELP, choices=_KINDS)
    shading: Literal["none", "linear", "electrical"] = setting(
        "electrical",
        "Row shading",
        "Linear loses only the light in the shadow. Electrical also loses what the shaded cells "
        "hold back in their module and, with string inverters, in their string.",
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
    cooling: Literal["auto", "free-standing", "ventilated-roof", "closed-back", "pvsyst"] = setting(
        "auto",
        "Cooling",
        "How freely the air reaches the back of the modules. Automatic is a ventilated roof for "
        "flush modules, and free-standing for racks. With PVsyst's values, the two heat losses "
        "below are its Uc and Uv, and are converted.",
        choices={
            "auto": "Automatic",
            "free-standing": "Free-standing rack",
            "ventilated-roof": "Ventilated roof",
            "closed-back": "Closed back",
            "pvsyst": "PVsyst's Uc and Uv",
        },
        advanced=True,
        when={"model.cell_temperature": (True,)},
    )
    heat_loss_w_m2_k: float | Literal["auto"] = _heat_loss(
        "Heat loss in still air", "Faiman's U0, or PVsyst's Uc.", "W/m²K", 5, 100
    )
    wind_heat_loss_w_s_m3_k: float | Literal["auto"] = _heat_loss(
        "Heat loss by wind",
        "The further loss for each m/s of the weather's wind: Faiman's U1, or PVsyst's Uv.",
        "W·s/m³K",
        0,
        50,
    )
    system_losses: bool = setting(
        True,
        "System losses",
        "Count the losses below, and the module's lower efficiency in low light.",
        advanced=True,
    )
    soiling_loss_pct: tuple[float, ...] | float = _loss(
        2.0,
        "Soiling",
        "The light that dirt and snow keep from the cells: one number, or twelve from January to "
        "December.",
        high=100,
        advanced=False,
    )
    rear_loss_pct: float = _loss(
        5.0,
        "Rack's shade on the back",
        "The share of the light on the back of a bifacial module that the rack itself takes.",
        only_if=lambda project: project.bifacial,
    )
    lid_loss_pct: float = _loss(
        1.0, "Light-induced degradation", "The DC power that modules lose in their first days."
    )
    mismatch_loss_pct: float = _loss(1.5, "Mismatch", "The DC power that unequal modules lose.")
    wiring_loss_pct: float = _loss(1.0, "DC wiring", "The loss in DC cables and connectors.")
    ac_loss_pct: float = _loss(
        0.5,
        "AC losses",
        "The loss between the inverters and the meter: about 0.5 % in cables, or 2 % with a "
        "transformer.",
    )
    downtime_loss_pct: float = _loss(
        1.0, "Downtime", "The share of the energy that faults, maintenance and grid outages take."
    )
    lumped_loss_pct: float = _loss(
        0.0,
        "Lumped losses",
        "One loss of DC power in place of those above, as in PVWatts. Entering it turns off "
        "those that still have their defaults.",
    )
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
    hidden_clipping: bool = setting(
        True,
        "Clipping within the hour",
        "Count the peaks between clouds, which inverters clip and hourly weather averages away. "
        "It does nothing to finer weather.",
        advanced=True,
        when={"model.clipping": (True,)},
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

    @field_validator("soiling_loss_pct")
    @classmethod
    def _one_or_twelve(cls, given: Any) -> Any:
        if isinstance(given, tuple) and len(given) not in (1, 12):
            raise ValueError(f"has {len(given)} entries. Give one, or twelve for the months.")
        return given[0] if isinstance(given, tuple) and len(given) == 1 else given

    def kept(self, loss_pct: Any) -> Any:
        """Return the share that one of the system losses leaves."""
        return 1 - loss_pct / 100 * self.system_losses

    @property
    def availability(self) -> float:
        """The share of the time for which the plant runs."""
        return self.kept(self.downtime_loss_pct)


def with_lumped_loss(content: Mapping[str, Any]) -> dict[str, Any]:
    """Where a project's tables give a lumped loss, set the losses that they leave out to zero."""
    content, model = dict(content), content.get("model")
    if isinstance(model, Mapping) and is_loss(model.get("lumped_loss_pct")):
        for section, name in (key.split(".") for key in ITEMISED_LOSSES):
            if isinstance(table := content.get(section, {}), Mapping):
                content[section] = {name: 0.0, **table}
    return content


def is_loss(given: Any) -> bool:
    """Say whether a value, as it was typed, is above zero."""
    try:
        return float(given) > 0
    except (TypeError, ValueError):
        return False
