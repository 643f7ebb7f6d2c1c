"""The Grid tab: a network, its limits and sites, and the PV that it can host."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from pvdesigner.api.hosting import hosting_snapshots
from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.networks.reading import project_network
from pvdesigner.files.networks.tables import write_tables
from pvdesigner.files.networks.template import folder_lists, studied_network, template
from pvdesigner.gui.forms.form import commit_forms
from pvdesigner.gui.grid.connect_dialog import ConnectDialog
from pvdesigner.gui.grid.form import GridForm
from pvdesigner.gui.grid.map_panel import MapPanel
from pvdesigner.gui.grid.pages import Pages
from pvdesigner.gui.grid.profiles_dialog import ProfilesDialog
from pvdesigner.gui.grid.sites_dialog import SitesDialog
from pvdesigner.gui.grid.text import respelled, scaled
from pvdesigner.gui.jobs.worker import Background, MakeSnapshots
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.state.document import Document
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.banner import Banner
from pvdesigner.gui.widgets.dialogs import ask_open_path, ask_save_path
from pvdesigner.gui.widgets.text import headline, localized, plain_label
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.project.hosting import REPLACED_BY
from pvdesigner.project.model import Project
from pvdesigner.studies.hosting.model.limits import overridden_limits
from pvdesigner.studies.hosting.model.problem import candidate_sites
from pvdesigner.studies.hosting.outcome import wording
from pvdesigner.studies.hosting.outcome.results import HostingResult, HostingSnapshot

_INTRODUCTION = (
    "How much PV can this network take before a voltage, a line or a transformer reaches its "
    "limit?\n\nPress Run (F5) to size every candidate site twice: once facing the equator, and "
    "once free to turn east or west, which spreads the noon peak (after Sossan et al.).\n\n"
    "“Open…” reads a network of your own. “Template…” writes CSV tables to fill in."
)
_EXPORTS = {
    "sites": "Sites",
    "buses": "Bus voltages",
    "branches": "Line and transformer margins",
    "limits": "Limits that bind",
    "hours": "Production by hour",
}
_LIST_KEYS = [key for own, replaced in REPLACED_BY.items() for key in (own, *replaced)]
_NETWORK_FILES = "Networks: tables, pandapower, MATPOWER (*.csv *.xlsx *.json *.m);;All files (*)"


class GridWorkspace(Workspace):
    help_page = "reference/studies#grid"
    inputs = ("site", "weather", "hosting")

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.result: HostingResult | None = None
        self.network: Network | None = None
        self._source: tuple[str, str] | None = None
        self._lists: tuple[object, ...] = ()
        self._read_fault: Exception | None = None
        self._reader = Background(self)
        self._reader.done.connect(self._network_read)
        self._reader.failed.connect(self._network_failed)

        self.headline, self.inventory = headline(), plain_label(muted=True)
        self.year_banner = Banner()
        self.year_button = self.year_banner.add_button("Solve for the year", self._solve_year)
        self.connect_button = QPushButton("Can I connect this plant here?…")
        self.connect_button.clicked.connect(self._ask_about_plant)
        self.panel, self.pages = MapPanel(), Pages()
        self.pages.place_chosen.connect(self.panel.map.mark)
        self.pages.moment_chosen.connect(self.panel.go_to)
        self.pages.alone_shown.connect(self.panel.show_alone)
        self.pages.alone_button.clicked.connect(lambda: self._run_with({"per_bus": True}))
        self.panel.moment_shown.connect(self.pages.show_moment)
        self.introduction = plain_label(muted=True)
        self.introduction.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.introduction.setMargin(24)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.introduction)
        self._stack.addWidget(self.pages)
        self._form = GridForm(session, self._buttons())
        self.set_content(self._assemble(), self._form)

        for name, text in _EXPORTS.items():
            self.add_export(f"{text} as CSV…", partial(self._export, name))
        self._export_alone = self.add_export(
            "Capacity of each bus as CSV…", partial(self._export, "per-bus"), needs_result=False
        )
        self.add_action("run", "Can I connect this plant here?…", self._ask_about_plant)
        self.add_export("Network template…", self._export_template, needs_result=False)
        as_tree = self.add_action(
            "view", "Network as a tree", self.panel.map.set_tree, checkable=True
        )
        self.panel.map.addAction(as_tree)
        session.project_changed.connect(self._follow_project)
        self.changed.connect(self._follow_result)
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

    def describe(self, snapshot: HostingSnapshot) -> str:
        if result := snapshot.result:
            first, second = (scaled(case.capacity_mwp, "Wp") for case in result.cases.values())
            return f"{first} conventional, {second} optimized"
        if snapshot.energy_mwh is None:
            return snapshot.stage
        capacity = scaled(sum(snapshot.capacity_mwp.values()), "Wp")
        return f"{snapshot.stage}: {scaled(snapshot.energy_mwh, 'Wh')} from {capacity}"

    def show_problem(self, problem: str | Exception) -> None:
        super().show_problem(problem)
        self._follow_result()

    def document(self) -> Document:
        from pvdesigner.gui.grid.report import GridSubject

        assert self.result is not None
        return GridSubject(self.session.project, self.result)

    def show_snapshot(self, snapshot: HostingSnapshot) -> None:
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
        self.pages.clear_result()
        self.changed.emit()
        self._show_network()

    def _buttons(self) -> dict[str, list[tuple[str, Callable[[], object]]]]:
        return {
            "Network": [("Open…", self._open_network), ("Template…", self._export_template)],
            "Candidate sites": [("Edit or import sites…", partial(self._edit, SitesDialog))],
            "Load": [("Edit or import profiles…", partial(self._edit, ProfilesDialog))],
        }

    def _assemble(self) -> QWidget:
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(self.panel)
        halves.addWidget(self._stack)
        halves.setSizes([1000, 1000])
        results = QWidget()
        column = QVBoxLayout(results)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(8)
        line = QHBoxLayout()
        line.addWidget(self.inventory, 1)
        line.addWidget(self.connect_button)
        column.addWidget(self.headline)
        column.addWidget(self.year_banner)
        column.addLayout(line)
        column.addWidget(halves, 1)
        return results

    def _follow_result(self) -> None:
        self.year_banner.setVisible(self.result is not None)
        self._export_alone.setEnabled(bool(self.result and self.result.per_bus))

    def _follow_project(self) -> None:
        """Another network replaces the result at once. Any other edit only makes it stale."""
        settings = self.session.project.hosting
        source = settings.network, self._network_path()
        # The network's warnings speak of the lists in use, and of the fields that they replace.
        lists, self._lists = self._lists, tuple(getattr(settings, key) for key in _LIST_KEYS)
        if source != self._source:
            self._source, self.network = source, None
            self._forget_result()
            self._read_network()
        elif self._read_fault or lists != self._lists:
            self._read_network()
        if not self.job.running:
            self._show_network()

    def _read_network(self) -> None:
        self._read_fault = None
        self._reader.request(partial(studied_network, self.session.project))

    def _network_read(self, network: Network) -> None:
        self.network = network
        self._show_network()

    def _network_failed(self, error: Exception) -> None:
        self.network, self._read_fault = None, error
        self.show_problem(error)
        self._show_network()

    def _show_network(self) -> None:
        network, settings = self.network, self.session.project.hosting
        self._form.grey_out(settings, network)
        if self.result and not self.stale:
            self._show_notes(self.result.warnings)
        else:
            self._show_notes(
                (*network.warnings, *overridden_limits(network, settings)) if network else ()
            )
        if self.result is None:
            self.headline.setText("How much PV can the network host, and facing which way?")
            self.inventory.setText(wording.inventory(settings, network) if network else "")
            self.panel.show_network(network, candidate_sites(settings, network) if network else ())

    def _show_notes(self, notes: tuple[str, ...]) -> None:
        self.set_notes("network", (respelled(note, self.network) for note in notes))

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
            respelled(wording.year_verdict(result), problem.network),
            "warning" if is_broken else "info",
        )
        self.year_button.setVisible(bool(wording.year_remedy(result)))
        self.panel.show_result(result)
        self.pages.show_result(result)
        self._stack.setCurrentWidget(self.pages)
        self._follow_result()

    def _run_with(self, changes: dict[str, Any]) -> None:
        self.session.edit({f"hosting.{key}": value for key, value in changes.items()})
        self.run()

    def _solve_year(self) -> None:
        assert self.result is not None
        self._run_with(wording.year_remedy(self.result))

    def _ask_about_plant(self) -> None:
        if network := self._fresh_network():
            marked = next(iter(self.panel.map.marked), None)
            dialog = ConnectDialog(self, self.session, network, marked)
            dialog.bus_chosen.connect(self._mark_known)
            dialog.open()

    def _mark_known(self, buses: tuple[BusId, ...]) -> None:
        if drawn := self.panel.map.network:
            self.panel.map.mark(tuple(bus for bus in buses if bus in drawn.position))

    def _open_network(self) -> None:
        """Open a network with the sites and profiles in its folder, as one step to undo."""
        if not (path := ask_open_path(self, "Open a network", _NETWORK_FILES)):
            return
        changes: dict[str, Any] = {"hosting.network": "file", "hosting.network_path": str(path)}
        if str(path) != self._network_path():  # Sites and profiles belong to their own network.
            changes |= {f"hosting.{key}": () for key in REPLACED_BY}
        problem, warnings = None, list[Notice]()
        try:
            lists, warnings = folder_lists(self.session.project.with_values(changes))
            self.session.project.with_values(lists)
            changes |= lists
        except InputError as error:
            problem = error
        self._source = None  # The same file is read afresh.
        self.session.edit(changes)
        if self._source is None:
            self._forget_problem()
            self._follow_project()
        if problem:
            self.show_problem(problem)
        elif warnings:
            self.set_status(" ".join(warnings))

    def _network_path(self) -> str:
        settings = self.session.project.hosting
        return settings.network_path if settings.network == "file" else ""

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
            dialog(self, self.session, network).open()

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
                self.set_status(
                    f"Wrote {len(tables)} CSV tables to {folder}. Edit them, then press Open… and "
                    "choose buses.csv."
                )

    def _export(self, name: str) -> None:
        assert self.result is not None
        self.export_table(f"hosting-{name}.csv", wording.result_table(self.result, name))
