"""The Project: all sections together, read and changed by dotted key."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, Self

from pydantic import (
    Field,
    SerializeAsAny,
    field_validator,
    model_validator,
)

from pvdesigner.base.errors import InputError
from pvdesigner.project.alternatives import BASE, Alternative, fault, parse
from pvdesigner.project.battery import Battery
from pvdesigner.project.compromise import Compromise
from pvdesigner.project.costs import Costs
from pvdesigner.project.editing import edit
from pvdesigner.project.energy_model import ElectricalModel, IncidentModel, with_lumped_loss
from pvdesigner.project.fields import Section, Setting, setting
from pvdesigner.project.finance import Finance
from pvdesigner.project.horizon import Horizon
from pvdesigner.project.hosting import Hosting
from pvdesigner.project.limits import Limits
from pvdesigner.project.load import Load
from pvdesigner.project.messages import unknown_key
from pvdesigner.project.module import Module
from pvdesigner.project.mounting import FixedRack, RackSettings
from pvdesigner.project.orientation import Orientation
from pvdesigner.project.place import beside, site_location
from pvdesigner.project.plot import PlotSettings, RectanglePlot, TurningPlot
from pvdesigner.project.polygon import Obstacle, PolygonPlot
from pvdesigner.project.search import INCIDENT_OBJECTIVES, OBJECTIVE_KEYS, Compare, Search
from pvdesigner.project.site import Site, WeatherSource
from pvdesigner.project.starred import MAX_STARRED, StarredDesign
from pvdesigner.project.tariff import Tariff
from pvdesigner.project.terrain import Terrain
from pvdesigner.project.typed import with_fitting_defaults
from pvdesigner.project.uncertainty import Uncertainty
from pvdesigner.project.variants import VARIANTS, validated, variant
from pvdesigner.project.wiring import Inverter, Strings
from pvdesigner.timeseries.calendar import Clock
from pvdesigner.weather.records import Location

_NOT_GIVEN = ("off", "", (), None)


class Project(Section):
    """Every input of every study."""

    title: str = setting("Untitled", "Title", "The project's name in the window and reports.")
    note: str = setting("", "Note", "Anything that a reader of the project should know.")
    client: str = setting("", "Client", "Whom a proposal is for.")
    on_roof: bool = setting(
        False,
        "On a roof",
        "The window then leaves out what a roof has no use for: land prices, trackers and "
        "mirrors. It changes no result.",
    )
    site: Site = Field(default_factory=Site)
    weather: WeatherSource = Field(default_factory=WeatherSource)
    if TYPE_CHECKING:  # The package's own kinds, which a type checker can tell apart.
        plot: TurningPlot | RectanglePlot | PolygonPlot = TurningPlot()
    else:
        plot: SerializeAsAny[PlotSettings] = Field(default_factory=TurningPlot)
    terrain: Terrain = Field(default_factory=Terrain)
    horizon: Horizon = Field(default_factory=Horizon)
    mounting: SerializeAsAny[RackSettings] = Field(default_factory=FixedRack)
    module: Module = Field(default_factory=Module)
    inverter: Inverter = Field(default_factory=Inverter)
    strings: Strings = Field(default_factory=Strings)
    model: IncidentModel | ElectricalModel = Field(default_factory=IncidentModel)
    uncertainty: Uncertainty = Field(default_factory=Uncertainty)
    costs: Costs = Field(default_factory=Costs)
    load: Load = Field(default_factory=Load)
    tariff: Tariff = Field(default_factory=Tariff)
    battery: Battery = Field(default_factory=Battery)
    finance: Finance = Field(default_factory=Finance)
    limits: Limits = Field(default_factory=Limits)
    search: Search = Field(default_factory=Search)
    compare: Compare = Field(default_factory=Compare)
    compromise: Compromise = Field(default_factory=Compromise)
    orientation: Orientation = Field(default_factory=Orientation)
    hosting: Hosting = Field(default_factory=Hosting)
    alternatives: tuple[Alternative, ...] = ()
    starred: tuple[StarredDesign, ...] = Field(default=(), max_length=MAX_STARRED)
    chosen: StarredDesign | None = None
    """The design that the window showed when the project was saved, starred or not."""

    @field_validator("mounting", mode="before")
    @classmethod
    def _rack_of_its_kind(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            return validated(variant("mounting", given), given, "mounting")
        return given

    @model_validator(mode="after")
    def _rack_suits_project(self) -> Self:
        self.mounting.check(self)
        return self

    @field_validator("alternatives", mode="before")
    @classmethod
    def _parse_alternatives(cls, given: Any) -> Any:
        return parse(given)

    @model_validator(mode="after")
    def _alternatives_suit_project(self) -> Self:
        for other in self.alternatives:
            try:
                rack = self.with_alternative(other.name).mounting
            except InputError as error:
                raise fault(other.name, str(error)) from None
            along_edge = self.get("plot.row_direction") == "along-edge"
            turned = rack.facing(along_edge) != self.mounting.facing(along_edge)
            if turned and self.get("plot.slope_deg"):
                raise fault(
                    other.name,
                    "the rows run another way than the project's, and plot.slope_deg is the "
                    "slope across the rows. Set it to 0, or study the two in separate projects.",
                )
        return self

    @model_validator(mode="after")
    def _objectives_suit_model(self) -> Self:
        for key in OBJECTIVE_KEYS:
            if not self.model.has_modules and self.value(key) not in INCIDENT_OBJECTIVES:
                raise InputError(
                    f"“{self.value(key)}” needs the electrical model. Choose that model, "
                    f"or one of: {', '.join(INCIDENT_OBJECTIVES)}.",
                    key,
                )
            if self.value(key) == "own-use" and not self.has_load:
                raise InputError(
                    "“own-use” needs a load. Choose one (load.source), or another objective.", key
                )
            if self.value(key) == "p90-energy" and not self.uncertain:
                raise InputError(
                    "“p90-energy” needs P90, which a clear sky does not have. Set "
                    "uncertainty.enabled to true and use real weather, or choose another "
                    "objective.",
                    key,
                )
        return self

    @property
    def location(self) -> Location:
        """The site's place, with the weather's for what it leaves open."""
        return site_location(self.site, self.weather)

    def clock_at(self, weather: Location) -> Clock:
        """Return the wall clock that loads and prices follow, beside weather from that place."""
        return Clock(self.site.zone_at(beside(self.site, weather)), weather.utc_offset_h)

    @property
    def clock(self) -> Clock:
        return self.clock_at(self.location)

    @property
    def wired(self) -> bool:
        """Whether designs have whole strings and whole inverters."""
        return self.model.has_modules and self.inverter.ac_kw != "off"

    @property
    def uncertain(self) -> bool:
        """Whether designs have P50 to P99. A clear sky is an upper bound, and no expectation."""
        real = self.weather.source != "clear-sky"
        return self.model.has_modules and self.uncertainty.enabled and real

    @model_validator(mode="after")
    def _plot_suits_model(self) -> Self:
        if self.plot.shape == "polygon" and not self.model.has_modules:
            raise InputError(
                "a polygon is filled with whole modules, so it needs the AC energy model. Set "
                "model.kind to “electrical” first.",
                "plot.shape",
            )
        return self

    @property
    def has_terrain(self) -> bool:
        return bool(self.terrain.heights_m)

    @property
    def is_uneven(self) -> bool:
        """Whether tables stand on terrain or on raised parts, and not on one plane through 0."""
        return self.has_terrain or (isinstance(self.plot, PolygonPlot) and self.plot.has_roofs)

    @property
    def has_shading_walls(self) -> bool:
        """Whether obstacles shade the modules, or one raised part may shade another part."""
        plot = self.plot
        has_steps = isinstance(plot, PolygonPlot) and plot.has_roofs and len(plot.parts) > 1
        return bool(self.shading_obstacles or (has_steps and self.get("model.obstacle_shading")))

    @property
    def far_horizon(self) -> Horizon | None:
        """The horizon, if it hides anything and its shade counts."""
        return self.horizon if self.model.horizon_shading and not self.horizon.is_level else None

    @property
    def has_surroundings(self) -> bool:
        """Whether results report a loss to obstacles and the horizon, even if it is 0."""
        return self.plot.shape == "polygon" or self.has_terrain or not self.horizon.is_level

    @property
    def shading_obstacles(self) -> tuple[Obstacle, ...]:
        """The obstacles whose shade counts."""
        obstacles = self.get("model.obstacle_shading") and self.get("plot.obstacles")
        return tuple(obstacle for obstacle in obstacles or () if obstacle.height_m > 0)

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> Self:
        """Validate a project. Keys left out take their defaults; a fault raises InputError."""
        kinds = {
            name: kind
            for name, info in cls.model_fields.items()
            if isinstance(kind := info.default_factory, type) and issubclass(kind, Section)
        }
        content = with_lumped_loss(with_fitting_defaults(content, kinds))
        for name, kind in kinds.items():
            table = content.get(name, {})
            if isinstance(table, Section):
                continue
            if not isinstance(table, Mapping):
                raise InputError(f"must be a table of keys, under the heading [{name}].", name)
            content[name] = validated(
                variant(name, table) if name in VARIANTS else kind, table, name
            )
        return validated(cls, content, "")

    @property
    def values_by_the_hour(self) -> bool:
        """Whether a kWh is worth more at some times than at others."""
        priced = self.tariff.by_the_hour and self.model.has_modules
        return priced or self.has_load or self.has_battery

    @property
    def pays_for_demand(self) -> bool:
        return self.has_load and self.tariff.has_demand_charge

    @property
    def has_battery(self) -> bool:
        """Whether some designs may have one."""
        return self.battery.sizes[-1] > 0 and self.model.has_modules

    @property
    def has_typical_day(self) -> bool:
        """Whether the plant's power meets a load or a battery."""
        return self.has_load or self.has_battery

    @property
    def buys_power(self) -> bool:
        return self.has_load or (self.has_battery and self.battery.from_grid)

    @property
    def has_loan(self) -> bool:
        return self.finance.debt_pct > 0 and self.model.has_modules

    @property
    def is_financed(self) -> bool:
        """Whether results give the owner's view, after a loan and tax."""
        aimed = any(self.value(key).startswith("equity-") for key in OBJECTIVE_KEYS)
        return aimed or (self.finance.in_use and self.model.has_modules)

    @model_validator(mode="after")
    def _loan_ends_in_time(self) -> Self:
        if self.has_loan:
            self.finance.check_loan(self.costs.lifetime_years)
        return self

    @property
    def has_load(self) -> bool:
        return self.load.source != "none" and self.model.has_modules

    @property
    def has_flat_price(self) -> bool:
        """Whether a kWh earns the same in every hour and year."""
        return not (self.values_by_the_hour or self.tariff.sell_escalation_pct_year)

    @property
    def has_value_terms(self) -> bool:
        """Whether its money is more than a cost, an upkeep and one flat price."""
        costs = self.costs
        subsidised = costs.subsidy + costs.subsidy_per_kwp + costs.subsidy_pct > 0
        in_use = subsidised or costs.inverter_replacement_year != "off" or not self.has_flat_price
        return in_use and self.model.has_modules

    @property
    def reports_income(self) -> bool:
        aimed = any(self.value(key) == "income" for key in OBJECTIVE_KEYS)
        return aimed or self.has_value_terms or self.is_financed

    @property
    def shades_electrically(self) -> bool:
        """Whether a shadow costs more than the light that it takes."""
        return self.get("model.shading") == "electrical" and self.module.cells != "thin-film"

    @property
    def bifacial(self) -> bool:
        """Whether light on the back of the modules counts."""
        counted = self.get("model.rear_gain") and self.mounting.open_back
        return bool(counted and self.module.bifaciality > 0)

    def sections(self) -> Iterator[tuple[str, Section]]:
        """Yield each section with its name."""
        return ((name, value) for name, value in self if isinstance(value, Section))

    def value(self, key: str) -> Any:
        """Return the value of ``section.key``. A key that this project lacks is an error."""
        section, _, name = key.rpartition(".")
        try:
            return getattr(getattr(self, section) if section else self, name)
        except AttributeError:
            raise InputError("this project has no such key.", key) from None

    def get(self, key: str) -> Any:
        """Return the value of a key that only some variants of its section have, or else None."""
        section, _, name = key.rpartition(".")
        variants = VARIANTS[section][1].values() if section in VARIANTS else ()
        if any(name in kind.model_fields for kind in variants):
            return getattr(getattr(self, section), name, None)
        return self.value(key)

    def about(self, key: str) -> Setting:
        """Return the label, unit and range of ``section.key``."""
        section, _, name = key.partition(".")
        return dict(getattr(self, section).settings())[name]

    def files(self) -> dict[str, Setting]:
        """Return the keys that name files."""
        return {
            f"{name}.{key}": about
            for name, section in self.sections()
            for key, about in section.settings()
            if about.path
        }

    def applies(self, about: Setting) -> bool:
        """Say whether a field counts, given the rest of the project."""
        return self.concerns(about) and not self.overriding(about)

    def overriding(self, about: Setting) -> str | None:
        """Return the key of the input that is used in this field's place, if there is one."""
        return next((key for key in about.overridden_by if self.get(key) not in _NOT_GIVEN), None)

    def concerns(self, about: Setting) -> bool:
        """Say whether a field belongs to this kind of project, even if it is overridden."""
        if about.only_if and not about.only_if(self):
            return False
        return all(self.get(key) in values for key, values in about.when.items())

    def with_alternative(self, name: str) -> "Project":
        """Return the project as one alternative has it, or as ``base``, without the others."""
        named = {other.name: other.changes for other in self.alternatives}
        return self.assigned(({} if name == BASE else named[name]) | {"alternatives": ()})

    def with_values(self, changes: Mapping[str, Any]) -> "Project":
        """Return a validated copy with each ``section.key`` changed, as ``--set`` changes it."""
        return edit(self, changes).project

    def assigned(self, changes: Mapping[str, Any]) -> Self:
        """Return a copy in which nothing but these keys has changed. This is ``edit``'s last step.

        A new ``plot.shape`` or ``model.kind`` keeps the values that both variants have, and
        another ``mounting.kind`` starts from its own defaults.
        """
        content = dict(self)  # Sections that do not change need no second check.
        content |= self.model_dump(include={key.rpartition(".")[0] for key in changes})
        for section, (tag_key, _) in VARIANTS.items():
            if (tag := changes.get(f"{section}.{tag_key}")) is not None:
                kind = variant(section, {tag_key: tag})
                afresh = section == "mounting" and kind is not type(self.mounting)
                kept = () if afresh else kind.model_fields
                content[section] = {k: v for k, v in content[section].items() if k in kept}
        for key, value in changes.items():
            section, _, name = key.rpartition(".")
            table = content.get(section) if section else content
            if not isinstance(table, dict):
                raise unknown_key(key, section, [name for name, _ in self.sections()])
            table[name] = value
        return self.from_dict(content)
