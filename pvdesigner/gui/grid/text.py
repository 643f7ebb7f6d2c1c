"""The grid study's sentences and powers, as the window spells them."""

from pvdesigner.gui.widgets.text import localized, number
from pvdesigner.physics.power_flow.network import Network


def respelled(sentence: str, network: Network | None) -> str:
    """Follow the locale, unless that could rename a bus or a branch called, say, 1.2."""
    if network is None or localized(sentence) == sentence:
        return sentence
    kinds = (network.buses, network.lines, network.transformers)
    names = " ".join(str(part.id) for kind in kinds for part in kind)
    return localized(sentence) if localized(names) == names else sentence


def scaled(mega: float, unit: str) -> str:
    """Spell MW, MWp or MWh, in kilo if that is less than one. ``unit`` has no prefix."""
    return number(1000 * mega, unit=f"k{unit}") if mega < 1 else number(mega, unit=f"M{unit}")
