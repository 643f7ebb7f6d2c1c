"""The label, unit and precision of a column of results."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Quantity:
    """A column of a table of results."""

    name: str
    label: str
    unit: str
    decimals: int
    maximize: bool = True
    """Which way is better, if this is an objective."""

    def text(self, value: float, *, signed: bool = False) -> str:
        """Spell a value with its unit. A difference keeps two significant digits."""
        decimals = self.decimals
        while signed and 0 < abs(value) < 10 ** (1 - decimals) and decimals < self.decimals + 2:
            decimals += 1
        return with_unit(f"{value:{'+' if signed else ''},.{decimals}f}", self.unit)


def with_unit(number: str, unit: str) -> str:
    return f"{number}{'' if unit in ('', '°') else ' '}{unit}"
