"""The ``costs`` section."""

from typing import Any, Literal, Self

from pydantic import model_validator

from pvdesigner.base.errors import InputError
from pvdesigner.project.battery import STORING
from pvdesigner.project.fields import Off, Section, setting
from pvdesigner.project.wiring import OPTIMISED, WIRED

_ELECTRICAL = {"model.kind": ("electrical",)}
_TRACKER = {"mounting.kind": ("tracker",)}

CAVEAT = (
    "The default prices are illustrative: enter your own. Money is in real terms and before tax. "
    "The selling price holds in every hour, unless “Load and tariff” says otherwise."
)
"""To be shown wherever the electrical model's prices or money results are."""


def _price(default: float, label: str, help: str, unit: str, **details: Any) -> Any:
    details.setdefault("when", _ELECTRICAL)
    help = f"{help} The default is illustrative."
    return setting(default, label, help, unit=unit, low=0, high=1e12, **details)


def _subsidy(label: str, basis: str, unit: str, high: float = 1e12) -> Any:
    help = f"A grant {basis}, received at the start. Grants add up, to at most the whole cost."
    return setting(0.0, label, help, unit=unit, low=0, high=high, advanced=True, when=_ELECTRICAL)


class Costs(Section):
    currency: str = setting("$", "Currency", "A symbol or code. It labels sums; nothing converts.")
    panel_per_m2: float = setting(
        616.59,
        "Panel price",
        "The installed price of a square metre of panel.",
        unit="¤/m²",
        low=0,
        high=1e12,
        when={"model.kind": ("incident",)},
    )
    module_per_kwp: float = _price(250.0, "Modules", "The modules, delivered.", "¤/kWp")
    inverter_per_kw: float = _price(70.0, "Inverters", "For each kW of AC rating.", "¤/kW")
    inverter_each: float = _price(
        0.0,
        "Inverters, each",
        "Added for each inverter, whatever its size. It makes a design take fewer and larger "
        "members of a family.",
        "¤",
        when=WIRED,
        advanced=True,
    )
    optimiser_per_module: float = _price(
        40.0, "Optimisers", "One for each module, fitted.", "¤/module", when=OPTIMISED
    )
    installation_per_kwp: float = _price(
        300.0, "Installation", "Cables, labour and all else that grows with capacity.", "¤/kWp"
    )
    racking_per_m2: float = _price(
        25.0, "Racking", "For each m² of module, lying flat on the ground.", "¤/m²"
    )
    racking_per_m2_deg: float = _price(
        0.3,
        "Racking, for tilt",
        "Added for each m² of module and each degree of tilt.",
        "¤/m² per °",
    )
    racking_per_m2_m: float = _price(
        6.0,
        "Racking, for clearance",
        "Added for each m² of module and each metre of clearance, or of a tracker's hub height.",
        "¤/m² per m",
    )
    tracker_per_kwp: float = _price(
        75.0, "Trackers", "Drives and controls, on top of the racking.", "¤/kWp", when=_TRACKER
    )
    mirror_per_m2: float = _price(
        20.0, "Mirrors", "The mirrors, fitted.", "¤/m²", when={"mounting.mirrors": (True,)}
    )
    battery_per_kwh: float = _price(
        400.0, "Battery", "For each usable kWh, with its inverter, fitted.", "¤/kWh", when=STORING
    )
    battery_fixed: float = _price(
        1000.0, "Battery, fixed", "Paid for a battery of any size.", "¤", when=STORING
    )
    land_area: Literal["plot", "occupied"] = setting(
        "plot",
        "Land paid for",
        "The whole plot, or only the ground under the rows and the gaps between them.",
        choices={"plot": "The whole plot", "occupied": "What the rows occupy"},
        when=_ELECTRICAL,
    )
    land_tenure: Literal["bought", "rented"] = setting(
        "bought",
        "Land is",
        "Bought land is part of the cost. Rent is paid yearly, so it shows only in LCOE, NPV and "
        "payback.",
        choices={"bought": "Bought", "rented": "Rented"},
        when=_ELECTRICAL,
    )
    land_per_m2: float = _price(
        4.0,
        "Land price",
        "To buy and prepare the land.",
        "¤/m²",
        when={**_ELECTRICAL, "costs.land_tenure": ("bought",)},
    )
    rent_per_m2_year: float = _price(
        0.25,
        "Land rent",
        "Paid at the end of each year.",
        "¤/m² per year",
        when={**_ELECTRICAL, "costs.land_tenure": ("rented",)},
    )
    fixed: float | Literal["auto"] = _price(
        60_000.0,
        "Fixed cost",
        "Planning, permits and the grid connection, at any size. If it follows the plant's size, "
        "it is 5,000 at 100 kWp, and five times as much for ten times the capacity.",
        "¤",
        choices={"auto": "By the plant's size"},
    )
    upkeep_per_kwp_year: float = _price(
        15.0, "Upkeep", "Operation, insurance and repairs.", "¤/kWp per year"
    )
    tracker_upkeep_per_kwp_year: float = _price(
        2.0, "Tracker upkeep", "Added to the upkeep.", "¤/kWp per year", when=_TRACKER
    )
    price_per_kwh: float = _price(
        0.08,
        "Selling price",
        "What an exported kWh earns. Without a load, all is exported.",
        "¤/kWh",
        overridden_by=("tariff.sell_path",),
    )
    discount_rate_pct: float = setting(
        6.0,
        "Discount rate",
        "The real rate, net of inflation, for flows at the end of each year.",
        unit="%",
        low=0,
        high=100,
        when=_ELECTRICAL,
    )
    degradation_pct_year: float = setting(
        0.5,
        "Degradation",
        "The share of the modules' first power that is lost with each further year.",
        unit="% per year",
        low=0,
        high=10,
        advanced=True,
        when=_ELECTRICAL,
    )
    lifetime_years: int = setting(
        25,
        "Lifetime",
        "The years over which the plant earns. Nothing is left at the end.",
        unit="years",
        low=1,
        high=100,
        when=_ELECTRICAL,
    )
    subsidy: float = _subsidy("Subsidy", "of a fixed sum", "¤")
    subsidy_per_kwp: float = _subsidy("Subsidy per kWp", "for each kWp", "¤/kWp")
    subsidy_pct: float = _subsidy("Subsidy, share", "of a share of the cost", "%", high=100)
    inverter_replacement_year: int | Off = setting(
        "off",
        "New inverters in year",
        "The inverters' first price is paid again at the end of this year.",
        low=1,
        high=99,
        choices={"off": "never"},
        advanced=True,
        when=_ELECTRICAL,
    )

    def fixed_for(self, capacity_kwp: Any) -> Any:
        """Return the fixed cost of a plant, or of each of an array of them."""
        if self.fixed == "auto":
            return 5000 * (capacity_kwp / 100) ** 0.7
        return self.fixed + 0 * capacity_kwp

    def subsidy_for(self, cost: Any, capacity_kwp: Any) -> Any:
        """Return the grants for arrays of plants."""
        grants = self.subsidy + self.subsidy_per_kwp * capacity_kwp + self.subsidy_pct / 100 * cost
        return grants.clip(max=cost)

    @property
    def gap_has_price(self) -> bool:
        """Whether a wider gap between rows takes land that must be paid for."""
        price = self.land_per_m2 if self.land_tenure == "bought" else self.rent_per_m2_year
        return self.land_area == "occupied" and price > 0

    @model_validator(mode="after")
    def _replaced_in_time(self) -> Self:
        year = self.inverter_replacement_year
        if year != "off" and year >= self.lifetime_years:
            raise InputError(
                f"inverters cannot be replaced in year {year} of a life of {self.lifetime_years} "
                "years. Choose a year before the last, or a longer lifetime.",
                "costs.inverter_replacement_year",
            )
        return self
