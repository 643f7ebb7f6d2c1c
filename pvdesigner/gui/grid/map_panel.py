"""The map with its controls: which case, which day and which hour."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QSlider, QVBoxLayout, QWidget

from pvdesigner.gui.forms.editors import ChoiceBox
from pvdesigner.gui.grid.network_map import Capacities, NetworkMap, NetworkState
from pvdesigner.gui.grid.text import scaled
from pvdesigner.gui.widgets.text import number, plain_label, tooltip
from pvdesigner.physics.power_flow.network import BusId, Network
from pvdesigner.project.hosting import CandidateSite
from pvdesigner.studies.hosting.model.grid import Grid
from pvdesigner.studies.hosting.outcome.results import HostingCase, HostingResult

_CASES = {"optimized": "Optimized", "conventional": "Conventional", "none": "Without new PV"}
ALONE = "alone"
_SYMBOLS = "Square: slack. Diamond: transformer. Dashed: switched off."


def _capacities(case: HostingCase) -> Capacities:
    capacities: dict[tuple[BusId, float | None], float] = defaultdict(float)
    for site in case.sites:
        if site.capacity_mwp:
            capacities[site.bus, site.azimuth_deg if site.tilt_deg else None] += site.capacity_mwp
    return capacities


class MapPanel(QWidget):
    moment_shown = Signal(NetworkState, str)
    """The state on the map, and its case and time in words."""

    def __init__(self) -> None:
        super().__init__()
        self.map = NetworkMap()
        self._result: HostingResult | None = None
        self._grid: Grid | None = None
        self._capacities: dict[str, Capacities] = {}
        self._day_starts = np.zeros(2, dtype=int)

        self.case = ChoiceBox()
        self.case.setAccessibleName("Case on the map")
        for key, label in _CASES.items():
            self.case.addItem(label, key)
        self.day, self.hour = (QSlider(Qt.Orientation.Horizontal) for _ in range(2))
        self.day.setAccessibleName("Day")
        self.hour.setAccessibleName("Time of day")
        self.date, self.clock, self.readout = (plain_label(wrap=False) for _ in range(3))
        self.clock.setToolTip(tooltip("The clock's time without daylight saving, as for loads."))
        self.readout.setWordWrap(True)
        self.case.currentIndexChanged.connect(self._solve)
        self.day.valueChanged.connect(self._choose_day)
        self.hour.valueChanged.connect(self._solve)

        self.controls = QWidget()
        grid = QGridLayout(self.controls)
        grid.setContentsMargins(0, 0, 0, 2)
        grid.setVerticalSpacing(2)
        for row, widgets in enumerate(
            [(self.case, self.readout), (self.date, self.day), (self.clock, self.hour)]
        ):
            for column, widget in enumerate(widgets):
                grid.addWidget(widget, row, column)
        grid.setColumnStretch(1, 1)
        lines = QVBoxLayout(self)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.addWidget(self.map, 1)
        lines.addWidget(self.controls)
        self.controls.hide()

    @property
    def step(self) -> int:
        return int(self._day_starts[self.day.value()]) + self.hour.value()

    def show_network(self, network: Network | None, sites: Sequence[CandidateSite]) -> None:
        """Draw a network that has no result, with the most that each bus may take."""
        self._result = self._grid = None
        self.controls.hide()
        self.map.set_network(network)
        caps_mwp: dict[BusId, float] = defaultdict(float)
        for site in sites:
            caps_mwp[site.bus] += site.cap_mwp * site.count
        if network:
            self.show_discs(caps_mwp, "the caps of the candidate sites")

    def show_discs(self, capacity_mwp: dict[BusId, float], meaning: str) -> None:
        largest_mwp = max(capacity_mwp.values(), default=0.0)
        discs: Capacities = {(bus, None): mwp for bus, mwp in capacity_mwp.items() if mwp}
        caption = f"Yellow: {meaning}, up to {scaled(largest_mwp, 'Wp')} per bus.\n{_SYMBOLS}"
        self.map.show_pv(discs, largest_mwp, caption)

    def show_result(self, result: HostingResult) -> None:
        """Start with the optimized case, at the step of its most power."""
        self._result, self._grid = result, Grid(result.problem, result.period)
        self._capacities = {name: _capacities(case) for name, case in result.cases.items()}
        dates = result.period.time.astype("datetime64[D]")
        starts = np.flatnonzero(dates[1:] != dates[:-1]) + 1
        self._day_starts = np.concatenate([[0], starts, [len(dates)]])
        self.map.set_network(result.problem.network)
        self.case.blockSignals(True)
        self.case.removeItem(self.case.findData(ALONE))
        if result.per_bus:
            self.case.addItem("Each bus on its own", ALONE)
        self.case.blockSignals(False)
        self.controls.show()
        power_mw = result.period.output @ result.optimized.mix.sum(axis=0)
        self.go_to("optimized", int(power_mw.argmax()))

    def show_alone(self, shown: bool) -> None:
        """Colour the map by each bus's own capacity, if that is known, or go back to a layout."""
        place = self.case.findData(ALONE)
        if place >= 0 and shown != (self.case.currentIndex() == place):
            self.case.setCurrentIndex(place if shown else 0)

    def go_to(self, case: str, step: int) -> None:
        day = int(np.searchsorted(self._day_starts, step, side="right")) - 1
        for control in (self.case, self.day, self.hour):
            control.blockSignals(True)
        self.case.setCurrentIndex(self.case.findData(case))
        self.day.setRange(0, len(self._day_starts) - 2)
        self.day.setPageStep(max(self.day.maximum() // 12, 1))
        self.day.setValue(day)
        self._fit_hours()
        self.hour.setValue(step - int(self._day_starts[day]))
        for control in (self.case, self.day, self.hour):
            control.blockSignals(False)
        self._solve()

    def _fit_hours(self) -> None:
        count = int(np.diff(self._day_starts)[self.day.value()])
        self.hour.setRange(0, count - 1)
        self.hour.setPageStep(max(count // 24, 1))

    def _choose_day(self) -> None:
        self._fit_hours()
        self._solve()

    def _solve(self) -> None:
        """One step of the power flow takes so little that it follows the slider directly."""
        if self._result is None or (grid := self._grid) is None:
            return
        name, step, settings = self.case.currentData(), self.step, grid.problem.settings
        for control in (self.date, self.day, self.clock, self.hour):
            control.setEnabled(name != ALONE)
        if name == ALONE:
            self.readout.clear()
            caption = "The most PV that each candidate bus takes if no other bus gets any."
            self.map.show_alone(self._result.per_bus, f"{caption}\n{_SYMBOLS}")
            return
        mix = self._result.cases[name].mix if name in self._result.cases else grid.no_pv
        flow = grid.solve(mix, np.array([step]))[0]
        load_pct, current_a = np.full((2, len(grid.problem.network.branches)), np.nan)
        is_rated = np.isfinite(grid.circuit.rating_pu[:, 0])
        load_pct[grid.circuit.branch[is_rated]] = 100 * flow.loading[0, is_rated]
        current_a[grid.circuit.branch] = flow.current_a[0]
        low_pu, high_pu = (float(np.sort(each)[len(each) // 2]) for each in grid.limits[:2])
        state = NetworkState((low_pu, high_pu), flow.voltage_pu[0, grid.high], load_pct, current_a)

        date, _, clock = grid.period.describe(step).partition(", ")
        solar = "{:02}:{:02}".format(*divmod(round(grid.period.solar_hour[step] * 60) % 1440, 60))
        self.date.setText(date)
        self.clock.setText(f"{clock} ({solar} solar time)")
        power = scaled(float(grid.pv_output[step] @ mix.sum(axis=0)), "W")
        if settings.irradiance_factor != 1:
            power += f" (with × {number(settings.irradiance_factor)})"
        voltages = (
            f"{number(state.voltage_pu.min(), 3)} to {number(state.voltage_pu.max(), 3, 'pu')}"
        )
        load = f" · load ≤ {number(np.nanmax(load_pct), 0, '%')}" if is_rated.any() else ""
        self.readout.setText(f"PV {power} · {voltages}{load}")
        largest_mwp = max(max(each.values(), default=0.0) for each in self._capacities.values())
        caption = (
            f"{_CASES[name]}, {date}, {clock}. A yellow fan opens the way its PV faces, north up; "
            f"a disc is flat PV. The largest area is {scaled(largest_mwp, 'Wp')}."
        )
        self.map.show_pv(self._capacities.get(name, {}), largest_mwp, caption, state)
        self.moment_shown.emit(state, f"{_CASES[name]}, {date}, {clock}")
