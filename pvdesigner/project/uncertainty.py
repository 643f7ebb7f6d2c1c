"""The ``uncertainty`` section: how far a year's energy may stray from the estimate."""

from typing import Any, Literal

from pvdesigner.project.fields import Section, setting

_ENABLED = {"uncertain": (True,)}


def _deviation(default: Any, label: str, help: str, **details: Any) -> Any:
    return setting(default, label, help, unit="%", low=0, high=30, when=_ENABLED, **details)


class Uncertainty(Section):
    enabled: bool = setting(
        False,
        "Estimate P50 to P99",
        "P90 is the energy that is exceeded with a probability of 90 %. It is given for one year "
        "and for the plant's life, as are P50, P75 and P99. A clear sky has none.",
        when={"model.kind": ("electrical",)},
        only_if=lambda project: project.weather.source != "clear-sky",
    )
    year_pct: float | Literal["auto"] = _deviation(
        "auto",
        "Spread between years",
        "The standard deviation of yearly energy. Automatic measures it on five years of weather "
        "or more, and is 4 % with fewer.",
        choices={"auto": "Automatic"},
    )
    model_pct: float = _deviation(
        3.0,
        "Model uncertainty",
        "The standard deviation of the yield model's error. The default is illustrative.",
    )
    data_pct: float = _deviation(
        4.0,
        "Weather data uncertainty",
        "The standard deviation of the error in yearly energy that the weather's source causes. "
        "The default is illustrative.",
    )
