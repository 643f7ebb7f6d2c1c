"""The ``orientation`` section. What the project's module does not give is as in Rezaei et al."""

from typing import Any, Literal, Self

from pydantic import model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Off, Section, WholeRange, setting
from pvdesigner.project.module import Module

_PAPERS_MODULE = {"rated_power_w": 310.0, "power_loss_pct_per_c": 0.41}
_OF_THE_MODULE = {"auto": "The module's"}


def _constant(default: float, label: str, help: str, unit: str, low: float, high: float) -> Any:
    return setting(default, label, help, unit=unit, low=low, high=high, advanced=True)


class Orientation(Section):
    sky: Literal["beam", "whole"] = setting(
        "whole",
        "Light counted",
        "All the light decides which direction is best: the direct beam, diffuse light and light "
        "from the ground. The paper counts only the beam, on a module of its own.",
        choices={"whole": "All the light", "beam": "Beam only (paper)"},
    )
    albedo: float = setting(
        0.2,
        "Ground albedo",
        "The share of light that the ground reflects: about 0.2 for grass, 0.6 or more for snow.",
        low=0,
        high=1,
        when={"orientation.sky": ("whole",)},
    )
    months: WholeRange = setting(
        (1, 12),
        "Months",
        "The first and last month counted. 11 to 2 is November to February.",
        low=1,
        high=12,
        wraps=True,
    )
    roof_tilt_deg: float | Off = setting(
        "off",
        "Your roof's tilt",
        "A plane of your own to mark on the map and compare with the best. 0° is flat.",
        unit="°",
        low=0,
        high=90,
    )
    roof_azimuth_deg: float | Literal["equator"] = setting(
        "equator",
        "Your roof faces",
        "The compass bearing of your roof: east 90°, south 180°.",
        unit="°",
        low=0,
        high=360,
        choices={"equator": "The equator"},
    )
    rated_power_w: float | Literal["auto"] = setting(
        "auto",
        "Rated power",
        "Pn: one module's output at the rating irradiance and temperature.",
        unit="W",
        low=0.001,
        high=1e9,
        choices=_OF_THE_MODULE,
    )
    derating: float = setting(
        0.93, "Derating", "Yd: the share of output left by dust and haze.", low=0.01, high=1
    )
    power_loss_pct_per_c: float | Literal["auto"] = setting(
        "auto",
        "Loss with heat",
        "Kp: the power lost for each degree of cell temperature. Leave out the datasheet's minus.",
        unit="%/°C",
        low=0,
        high=1,
        choices=_OF_THE_MODULE,
    )
    noct_c: float = setting(
        45.0,
        "NOCT",
        "The cell's temperature under the nominal irradiance, air temperature and wind.",
        unit="°C",
        low=0,
        high=100,
    )
    rated_irradiance_w_m2: float = _constant(
        1000.0, "Rating irradiance", "Is: the irradiance of the rated power.", "W/m²", 100, 2000
    )
    rated_temperature_c: float = _constant(
        25.0, "Rating temperature", "Tstc: the cell temperature of the rated power.", "°C", 0, 100
    )
    noct_irradiance_w_m2: float = _constant(
        800.0, "NOCT irradiance", "S0: the irradiance at which NOCT is stated.", "W/m²", 100, 2000
    )
    noct_air_c: float = _constant(
        20.0,
        "NOCT air",
        "T0: the air temperature at which NOCT is stated. Assumed if the weather has none.",
        "°C",
        -20,
        60,
    )
    noct_wind_m_s: float = _constant(
        1.0,
        "NOCT wind",
        "v0: the wind speed at which NOCT is stated. Assumed if the weather has none.",
        "m/s",
        0,
        20,
    )
    wind_cooling: float = _constant(
        6.62,
        "Wind cooling",
        "h: the heat that each m/s of wind takes from the module, in W/m² for each °C.",
        "W·s/m³°C",
        0,
        100,
    )
    spc_degree: int = setting(
        4,
        "SPC degree",
        "The degree of SPC's Taylor polynomial. Below 4 it can miss the tilt by 20°.",
        low=1,
        high=8,
        advanced=True,
    )

    def for_module(self, module: Module | None) -> Self:
        """Put numbers in the place of “auto”: the module's for all the light, else the paper's."""
        values = _PAPERS_MODULE
        if module is not None and self.sky == "whole":
            loss_pct = -module.temperature_coefficient_pct_k
            values = {"rated_power_w": module.power_wp, "power_loss_pct_per_c": loss_pct}
        return self.model_copy(
            update={key: value for key, value in values.items() if getattr(self, key) == "auto"}
        )

    @model_validator(mode="after")
    def _module_sheds_heat(self) -> Self:
        rise_c = self.noct_c - self.noct_air_c
        if rise_c < 0:
            raise InputError(
                f"{self.noct_c:g} °C is below the air at which it is stated, "
                f"{self.noct_air_c:g} °C. Raise NOCT, or lower the NOCT air temperature.",
                "orientation.noct_c",
            )
        by_wind = self.wind_cooling * self.noct_wind_m_s * rise_c
        if by_wind >= self.noct_irradiance_w_m2:
            raise InputError(
                f"the nominal wind would remove {by_wind:,.0f} W/m² of the "
                f"{self.noct_irradiance_w_m2:,.0f} W/m² that arrive, so in calm air the cell would "
                "heat without limit. Lower the wind cooling, the NOCT wind or NOCT.",
                "orientation.wind_cooling",
            )
        return self
