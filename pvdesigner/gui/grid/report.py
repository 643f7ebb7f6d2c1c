"""The grid study as a PDF that a planner can check and sign."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from pvdesigner.files.networks.lists import profile_heading
from pvdesigner.gui.grid import charts
from pvdesigner.gui.grid.map_panel import ALONE, MapPanel
from pvdesigner.gui.grid.text import respelled
from pvdesigner.gui.report import frame, typeset
from pvdesigner.gui.report.charts import figure
from pvdesigner.gui.report.pages import Strip
from pvdesigner.gui.report.typeset import DENSE, SMALL, PrintedTable, paragraph, space, subheading
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.text import number
from pvdesigner.project.model import Project
from pvdesigner.studies.hosting.model.limits import limits_of, own_limits, span
from pvdesigner.studies.hosting.outcome import wording
from pvdesigner.studies.hosting.outcome.results import HostingResult

_MOST_ROWS, _MOST_BRANCHES, _MOST_PROFILES = 2000, 25, 4
_FACTS = PrintedTable((1, 2.6), "<<")
_METHOD = (
    "The study follows Sossan et al. (2016). It maximises the energy of new PV while a balanced AC "
    "power flow keeps every bus voltage, line current and transformer load within its limit at "
    "every time step. In the conventional case each site faces the equator; in the optimized case "
    "the study also chooses its orientation. A site with a fixed orientation keeps it in both.",
    "PV power is the peak rating × the plane's irradiance / 1,000 W/m² under an isotropic sky, up "
    "to any feed-in cap. The clear sky is that of Ineichen and Perez (2002).",
)
_OMISSIONS = (
    "Shading, and losses from temperature and inverters.",
    "Unbalance between the phases, tap changing, voltage control, storage dispatch and outages.",
    "Fault levels, protection, flicker and harmonics.",
    "Each layout is a local optimum, and many others give nearly the same energy.",
)


@dataclass(frozen=True)
class GridSubject:
    project: Project
    result: HostingResult

    def compose(self) -> bytes:
        """Return the PDF. Needs an application with the light theme."""
        sections = {"The network at its limits": _network(self)}
        if self.result.per_bus:
            sections["Each bus on its own"] = _each_bus(self)
        sections |= {
            "Sites and production": _sites(self),
            "Load": _load(self),
            "Method and inputs": _method(self),
        }
        return frame.study_pdf("Grid study", self.project, _summary(self), sections)


def _summary(subject: GridSubject) -> Iterator[Strip]:
    result = subject.result
    yield from paragraph(wording.headline(result), typeset.SUBHEADING)
    verdict = wording.year_verdict(result)
    yield from (
        typeset.warning_box([verdict]) if wording.broken_years(result) else paragraph(verdict)
    )
    yield from _FACTS.strips(_facts(subject))
    rows = [
        [label, *(number(value, decimals) for value in values)]
        for label, values, decimals in wording.summary_rows(result)
    ]
    yield from PrintedTable((2.4, 1, 1), "<>>", ("", "Conventional", "Optimized")).strips(
        rows, bold=[0]
    )
    if warnings := [*result.weather_warnings, *result.warnings]:
        yield from typeset.warning_box([respelled(warning.fact, None) for warning in warnings])
    head = ("", "Name", "Date", "Signature")
    blank = [[role, "\n ", "", ""] for role in ("Prepared by", "Checked by")]
    yield from PrintedTable((1, 2, 1, 2), "<<<<", head).strips(blank)


def _facts(subject: GridSubject) -> list[tuple[str, str]]:
    result = subject.result
    network, settings = result.problem.network, result.problem.settings
    low_pu, high_pu, load_pct = limits_of(network, settings)
    has_band = low_pu > 0.5  # A slack that is only held at its voltage has none.
    is_own = any(
        settings.yields_to_network(key) and any(values)
        for key, values in own_limits(network).items()
    )
    whose = "the network's where stated" if is_own else "the project's"
    limits = (
        f"Voltage from {span(low_pu[has_band] if has_band.any() else low_pu)} pu up to "
        f"{span(high_pu[has_band] if has_band.any() else high_pu)} pu; load up to "
        f"{span(load_pct)} % of the rating ({whose})"
    )
    direction = {"absorb": ", absorbing", "supply": ", supplying"}[settings.reactive_power]
    cap = "none" if settings.feed_in_cap_pct == "off" else f"{settings.feed_in_cap_pct:g} %"
    inverter = f"{settings.power_factor:g}{direction * (settings.power_factor < 1)}"
    return [
        ("Network", wording.inventory(settings, network)),
        ("Sun and weather", f"{result.location.coordinates} · {result.weather_source}"),
        ("Limits", limits),
        ("New PV", f"Power factor {inverter}; feed-in cap: {cap}"),
    ]


def _panel(result: HostingResult, case: str) -> MapPanel:
    """Return the map at the first limit that binds, or else at the peak of the PV."""
    panel = MapPanel()
    panel.show_result(result)
    binding = result.cases[case].binding if case in result.cases else ()
    panel.go_to(case, binding[0].step if binding else panel.step)
    return panel


def _map(result: HostingResult, case: str) -> Strip:
    def build() -> QWidget:
        panel = _panel(result, case)
        panel.map.setParent(None)
        return panel.map

    return figure(build, 400)


def _chart(draw: Callable[[Plot], None], height: float, legend_columns: int = 0) -> Strip:
    def build() -> QWidget:
        draw(plot := charts.chart("", legend_columns))
        return plot

    return figure(build, height)


def _table(table: PrintedTable, rows: Sequence[Sequence[str]]) -> Iterator[Strip]:
    yield from table.strips(rows[:_MOST_ROWS]) if rows else paragraph("None.")
    if len(rows) > _MOST_ROWS:
        yield from paragraph(f"{len(rows) - _MOST_ROWS:,} more rows are in the CSV export.", SMALL)


def _network(subject: GridSubject) -> Iterator[Strip]:
    result = subject.result
    for name, case in result.cases.items():

        def voltages(plot: Plot, name: str = name) -> None:
            state = _panel(result, name).map.state
            assert state is not None
            charts.draw_voltages(plot, result.problem.network, state, "")

        yield from subheading(f"{name.title()} case")
        yield from (_map(result, name), _chart(voltages, 190))
        yield from paragraph(
            f"The voltages at that moment. What binds: {wording.what_binds(case)}."
        )
        rows = [
            [
                state.name,
                f"{state.value:.5g} {state.unit}",
                f"{state.limit:g} {state.unit}",
                state.time,
            ]
            for state in case.binding[:_MOST_BRANCHES]
        ]
        head = ("Limit that binds", "Reaches", "Allowed", "When")
        yield from PrintedTable((3, 1, 1, 1.6), "<>><", head, DENSE).strips(rows) if rows else ()
    pairs = zip(result.conventional.branches, result.optimized.branches, strict=True)
    rated = sorted(
        (pair for pair in pairs if pair[0].margin_pct is not None),
        key=lambda pair: min(branch.margin_pct or 0 for branch in pair),
    )
    yield from subheading("The most loaded lines and transformers")
    head = (
        "Branch (buses)",
        "Conventional (% of rating)",
        "Optimized (% of rating)",
        "When, optimized",
    )
    rows = [
        [
            f"{new.kind.title()} {new.id} ({new.from_bus}–{new.to_bus})",
            *(number(branch.peak_load_pct, 1) for branch in (old, new)),
            new.time,
        ]
        for old, new in rated[:_MOST_BRANCHES]
    ]
    yield from _table(PrintedTable((2.6, 1.3, 1.3, 1.6), "<>><", head, DENSE), rows)


def _each_bus(subject: GridSubject) -> Iterator[Strip]:
    yield _map(subject.result, ALONE)
    yield from paragraph(
        f"Each capacity holds in {wording.period_name(subject.result)}, facing the equator, if no "
        "other bus gets new PV. The capacities cannot be added up."
    )
    head, *rows = wording.per_bus_rows(subject.result)
    yield from _table(PrintedTable((1, 1.1, 3, 1.6), "<><<", head, DENSE), rows)


def _sites(subject: GridSubject) -> Iterator[Strip]:
    result, peak = subject.result, wording.units(subject.result).peak
    yield _chart(lambda plot: charts.draw_production(plot, result), 300, legend_columns=2)
    yield space(8)
    head = ("Bus", "Name", "Maximum", "Conventional", "Optimized", "Tilt (°)", "Azimuth (°)")
    rows = [
        [
            *(str(new.bus), new.name),
            *(
                peak(mwp) if mwp else "–"
                for mwp in (new.cap_mwp, old.capacity_mwp, new.capacity_mwp)
            ),
            *(number(deg if new.capacity_mwp else None) for deg in (new.tilt_deg, new.azimuth_deg)),
        ]
        for old, new in zip(result.conventional.sites, result.optimized.sites, strict=True)
        if old.capacity_mwp or new.capacity_mwp
    ]
    yield from subheading("Sites that get PV, with their optimized orientation")
    yield from _table(PrintedTable((1, 1.6, 1.3, 1.4, 1.3, 0.9, 1.2), "<<>>>>>", head, DENSE), rows)


def _load(subject: GridSubject) -> Iterator[Strip]:
    settings = subject.result.problem.settings
    profiles = settings.all_profiles()
    for profile in profiles[:_MOST_PROFILES]:
        yield _chart(lambda plot, shown=profile: charts.draw_profile(plot, shown), 160)  # type: ignore[misc]
        yield from paragraph(
            f"Buses: {profile_heading(profile.buses)[:200]}. A load is its nominal power × "
            f"{settings.load_scale:g} × this factor.",
            SMALL,
        )
    if len(profiles) > _MOST_PROFILES:
        yield from paragraph(f"{len(profiles) - _MOST_PROFILES} more profiles are in the project.")


def _method(subject: GridSubject) -> Iterator[Strip]:
    for text in _METHOD:
        yield from paragraph(text)
    yield from subheading("What it leaves out")
    yield from typeset.bullets(_OMISSIONS)
    yield from subheading("Inputs")
    replaced = subject.result.problem.settings.replaced_keys()
    yield from frame.settings_table(subject.project, "hosting", replaced)
