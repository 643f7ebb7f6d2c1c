"""The Grid tab: a network, its limits and sites, and the PV that it can host."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from pvdesigner.api.hosting import hosting_snapshots
from pvdesigner.base.errors import InputError
from pvdesigner.files.networks.reading import project_network
from pvdesigner.files.networks.tables import write_tables
from pvdesigner.files.networks.template import template
from pvdesigner.gui.forms.form import Form, Group, commit_forms, site_group
from pvdesigner.gui.grid.map_panel import MapPanel
from pvdesigner.gui.grid.pages import Pages
from pvdesigner.gui.grid.profiles_dialog import ProfilesDialog
from pvdesigner.gui.grid.sites_dialog import SitesDialog
from pvdesigner.gui.jobs.worker import Background, MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path, ask_save_path
from pvdesigner.gui.widgets.text import heading, localized, number, plain_label
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.model import Project
from pvdesigner.studies.hosting.model.problem import candidate_sites
from pvdesigner.studies.hosting.outcome import wording
from pvdesigner.studies.hosting.outcome.results import HostingResult, Snapshot

_INTRODUCTION = (
    "How much PV can this network take before a voltage, a line or a transformer reaches its "
    "limit?\n\nPress Run (F5) to size every candidate site twice: once facing the equator, and "
    "once free to turn east or west, which spreads the noon peak (after Sossan et al.).\n\n"
    "“Open…” reads a network of your own. “Template…” writes CSV tables to fill in."
)
_GROUPS = {
    "Network": "network network_path slack_voltage_pu existing_generation",
    "Limits": "min_voltage_pu max_voltage_pu max_line_load_pct max_transformer_load_pct "
    "irradiance_factor station_limit",
    "Candidate sites": "sites_per_bus site_cap_mwp conventional_tilt_deg tilts_deg azimuth_count",
    "Load": "load_scale season_factors hour_factors",
    "Study": "days year_sky method population generations seed albedo cloudiness clear_sky_indices",
}
_EXPORTS = {
    "sites": "Sites",
    "buses": "Bus voltages",
    "branches": "Line and transformer margins",
    "limits": "Limits that bind",
    "hours": "Production by hour",
}
_NETWORK_FILES = "Networks: CSV tables, pandapower, MATPOWER (*.csv *.json *.m);;All files (*)"


class GridWorkspace(Workspace):
    help_page = "grid"
    inputs = ("site", "weather", "hosting")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: HostingResult | None = None
        self.network: Network | None = None
        self._source: tuple[str, str] | None = None
        self._read_fault: Exception | None = None
        self._reader = Background(self)
        self._reader.done.connect(self._network_read)
        self._reader.failed.connect(self._network_failed)

        self.headline, self.inventory = heading(), plain_label(muted=True)
        self.notes, self.year_banner = Banner(closable=True), Banner()
        self.year_button = self.year_banner.add_button("Solve for the year", self._solve_year)
        self.panel, self.pages = MapPanel(), Pages()
        self.pages.place_chosen.connect(self.panel.map.mark)
        self.pages.moment_chosen.connect(self.panel.go_to)
        self.introduction = plain_label(muted=True)
        self.introduction.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.introduction.setMargin(24)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.introduction)
        self._stack.addWidget(self.pages)
        self.set_content(self._assemble(), Form(session, self._groups()))

        for name, text in _EXPORTS.items():
            self.add_export(f"{text} as CSV…", partial(self._export, name))
        self.add_export("Network template…", self._export_template, needs_result=False)
        as_tree = self.add_action(
            "view", "Network as a tree", self.panel.map.set_tree, checkable=True
        )
        self.panel.map.addAction(as_tree)
        session.project_changed.connect(self._follow_project)
        self.clear()
        self._follow_project()

    def prepare(self, project: Project) -> MakeSnapshots:
        return partial(hosting_snapshots, project)

    def run_started(self, project: Project) -> None:
        self.clear()
        self.introduction.setText("Working out the sunlight…")
        self._read_network()  # The file may have changed since it was drawn.

    def run_ended(self, completed: bool) -> None:
        if self.result is None:
            self.clear()

    def has_result(self) -> bool:
        return self.result is not None

    def describe(self, snapshot: Snapshot) -> str:
        if result := snapshot.result:
            first, second = (number(case.capacity_mwp) for case in result.cases.values())
            return f"{first} MWp conventional, {second} MWp optimized"
        if snapshot.energy_mwh is None:
            return snapshot.stage
        capacity = number(sum(snapshot.capacity_mwp.values()), unit="MWp")
        return f"{snapshot.stage}: {number(snapshot.energy_mwh, unit='MWh')} from {capacity}"

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot.result:
            self._show_result(snapshot.result)
            return
        self.introduction.setText(self.describe(snapshot))
        if snapshot.capacity_mwp:
            self.panel.show_discs(snapshot.capacity_mwp, "the best layout so far")

    def clear(self) -> None:
        self.result = None
        self.introduction.setText(_INTRODUCTION)
        self._stack.setCurrentWidget(self.introduction)
        self.year_banner.hide()
        self.changed.emit()
        self._show_network()

    def _groups(self) -> list[Group]:
        buttons: dict[str, list[tuple[str, Callable[[], object]]]] = {
            "Network": [("Open…", self._open_network), ("Template…", self._export_template)],
            "Candidate sites": [("Edit or import sites…", partial(self._edit, SitesDialog))],
            "Load": [("Edit or import profiles…", partial(self._edit, ProfilesDialog))],
        }
        groups = [
            Group(title, [f"hosting.{key}" for key in keys.split()], buttons=buttons.get(title, ()))
            for title, keys in _GROUPS.items()
        ]
        return [site_group(collapsed=True), *groups]

    def _assemble(self) -> QWidget:
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.panel)
        halves.addWidget(self._stack)
        halves.setSizes([1000, 1000])
        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(2, 2, 2, 2)
        column.setSpacing(3)
        for widget in (self.headline, self.inventory, self.notes, self.year_banner):
            column.addWidget(widget)
        column.addWidget(halves, 1)
        return results

    def _follow_project(self) -> None:
        """Another network replaces the result at once. Any other edit only makes it stale."""
        settings = self.session.project.hosting
        source = settings.network, settings.network_path * (settings.network == "file")
        if source != self._source:
            self._source, self.network = source, None
            self.job.stop()
            self.clear()
            self._read_network()
        elif self._read_fault:
            self.show_problem(self._read_fault)
        elif self.result is None and not self.job.running:
            self._show_network()

    def _read_network(self) -> None:
        self._read_fault = None
        self._reader.request(partial(project_network, self.session.project.hosting))

    def _network_read(self, network: Network) -> None:
        self.network = network
        if self.result is None:
            self._show_network()

    def _network_failed(self, error: Exception) -> None:
        self.network, self._read_fault = None, error
        self.show_problem(error)
        if self.result is None:
            self._show_network()

    def _show_network(self) -> None:
        network, settings = self.network, self.session.project.hosting
        self.headline.setText("How much PV can the network host, and facing which way?")
        self.inventory.setText(wording.inventory(settings, network) if network else "")
        self._show_notes(network.warnings if network else ())
        self.panel.show_network(network, candidate_sites(settings, network) if network else ())

    def _show_notes(self, notes: tuple[str, ...]) -> None:
        self.notes.setVisible(bool(notes))
        if notes:
            self.notes.show_message(_respelled(" ".join(notes), self.network), "warning")

    def _show_result(self, result: HostingResult) -> None:
        self.result, problem = result, result.problem
        self.headline.setText(localized(wording.headline(result)))
        self.inventory.setText(
            f"{wording.inventory(problem.settings, problem.network)} "
            f"Sun at {localized(result.location.coordinates)}."
        )
        self._show_notes(result.warnings)
        is_broken = bool(wording.broken_years(result))
        self.year_banner.show_message(
            _respelled(wording.year_verdict(result), problem.network),
            "warning" if is_broken else "info",
        )
        self.year_button.setVisible(problem.settings.days != "year")
        self.panel.show_result(result)
        self.pages.show_result(result)
        self._stack.setCurrentWidget(self.pages)

    def _solve_year(self) -> None:
        self.session.edit({"hosting.days": "year"})
        self.run()

    def _open_network(self) -> None:
        if path := ask_open_path(self, "Open a network", _NETWORK_FILES):
            self._source = None  # The same file is read afresh.
            self.session.edit({"hosting.network": "file", "hosting.network_path": str(path)})
            if self._source is None:
                self.problem_banner.hide()
                self._follow_project()

    def _fresh_network(self) -> Network | None:
        """Read the network as the form and the file now have it, or say why not."""
        if fault := commit_forms(self):
            self.show_problem(fault)
            return None
        try:
            return project_network(self.session.project.hosting)
        except InputError as error:
            self.show_problem(error)
            return None

    def _edit(
        self, dialog: Callable[[QWidget, Session, Network], SitesDialog | ProfilesDialog]
    ) -> None:
        if network := self._fresh_network():
            editor = dialog(self, self.session, network)
            editor.accepted.connect(self._read_network)  # Its warnings speak of the lists too.
            editor.open()

    def _export_template(self) -> None:
        if (network := self._fresh_network()) is None:
            return
        name = f"{Path(network.name).stem.replace('.', ' ')} tables"
        if folder := ask_save_path(self, "Name a new folder for the tables", name, "Folder (*)"):
            try:
                tables = template(self.session.project, network)
                write_tables(folder, tables)
            except InputError as error:
                self.show_problem(error)
            else:
                self.notes.show_message(
                    f"Wrote {len(tables)} CSV tables to {folder}. Edit them, then press Open… and "
                    "choose buses.csv. Import sites.csv and profiles.csv in their own dialogs."
                )

    def _export(self, name: str) -> None:
        assert self.result is not None
        self.export_table(f"hosting-{name}.csv", wording.result_table(self.result, name))


def _respelled(sentence: str, network: Network | None) -> str:
    """Follow the locale, unless that could rename a bus or a branch called, say, 1.2."""
    if network is None:
        return sentence
    kinds = (network.buses, network.lines, network.transformers)
    names = " ".join(str(part.id) for kind in kinds for part in kind)
    return localized(sentence) if localized(names) == names else sentence
