"""The label, unit and precision of a column of results."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """A column of a table of results."""

    name: str
    label: str
    unit: str = ""
    """``¤`` stands for the project's currency."""
    decimals: int = 2
    maximize: bool = True
    """Which way is better, if this is an objective."""
    basis: str = ""
    """What a sum of money assumes, such as “before tax”."""

    def heading(self, currency: str = "") -> str:
        """Return the label with its unit, as a table or an axis shows it."""
        return f"{self.label} ({self.unit.replace('¤', currency)})" if self.unit else self.label

    def text(self, value: float, *, signed: bool = False) -> str:
        """Spell a value with its unit. A difference keeps two significant digits."""
        decimals = self.decimals
        while signed and 0 < abs(value) < 10 ** (1 - decimals) and decimals < self.decimals + 2:
            decimals += 1
        return with_unit(f"{value:{'+' if signed else ''},.{decimals}f}", self.unit)


def by_name(*quantities: Quantity) -> dict[str, Quantity]:
    return {quantity.name: quantity for quantity in quantities}


def with_unit(number: str, unit: str) -> str:
    return f"{number}{'' if unit in ('', '°') else ' '}{unit}"
