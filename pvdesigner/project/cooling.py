"""The heat losses of Faiman's (2008) model, U0 and U1, for each way of cooling."""

from pvdesigner.project.energy_model import ElectricalModel

FREE_STANDING = 25.0, 6.84
"""Faiman's own, as IEC 61853 uses them."""
_ROOF_SHARE = (45 - 20) / (49 - 20)
"""PVWatts' modules reach 45 °C on an open rack and 49 °C on a roof, in air of 20 °C."""
_ABSORBED = 0.9
_PVSYST_UC = {"closed-back": 15.0, "pvsyst": 29.0}


def heat_losses(model: ElectricalModel, usual: str, efficiency: float) -> tuple[float, float]:
    """Return U0 and U1. ``usual`` is the rack's own way of cooling.

    PVsyst's Uc and Uv carry off only the light that is absorbed and not turned into power.
    """
    cooling = usual if model.cooling == "auto" else model.cooling
    heating = _ABSORBED * (1 - min(efficiency, 0.5))
    share = _ROOF_SHARE if cooling == "ventilated-roof" else 1.0
    still, wind = (share * it for it in FREE_STANDING)
    if cooling in _PVSYST_UC:
        still, wind = _PVSYST_UC[cooling] / heating, 0.0
    typed = heating if cooling == "pvsyst" else 1.0
    return (
        still if model.heat_loss_w_m2_k == "auto" else model.heat_loss_w_m2_k / typed,
        wind if model.wind_heat_loss_w_s_m3_k == "auto" else model.wind_heat_loss_w_s_m3_k / typed,
    )
