"""The lines of a ledger, as racks, surfaces, inverters and batteries declare them."""

from enum import Enum
from typing import NamedTuple, Protocol

from pvdesigner.base.arrays import Array


class Account(Enum):
    """What kind of payment an item is."""

    CAPITAL = "capital"
    SUBSIDY = "subsidy"
    """The only one that is received."""
    UPKEEP = "upkeep"
    RENT = "rent"
    REPLACEMENT = "replacement"
    """Equipment that is bought again. What is left of it at the end is a negative one."""


class Item(NamedTuple):
    """A sum of money for each design, in real terms."""

    name: str
    account: Account
    amount: Array
    years: tuple[int, ...] | None = None
    """The years at whose end it is paid. Without them, upkeep and rent are paid in every year,
    and all else at the start, which is year 0."""


class Quantities(Protocol):
    """What prices are quoted for, with an entry for each design."""

    @property
    def modules(self) -> Array: ...
    @property
    def capacity_kwp(self) -> Array: ...
    @property
    def area_m2(self) -> Array:
        """Of the modules that are built."""
