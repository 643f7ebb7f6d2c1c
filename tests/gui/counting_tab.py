"""A tab whose study only counts, to test the frame apart from any real study."""

import sys
from types import SimpleNamespace

from pvdesigner.base.errors import InputError
from pvdesigner.gui.forms.bound import bound_choice
from pvdesigner.gui.forms.form import Form, Group, site_group
from pvdesigner.gui.jobs.workspace import Workspace
from pvdesigner.gui.shell.tabs import TABS
from pvdesigner.gui.widgets.plot import Plot


class CountingTab(Workspace):
    inputs = ("plot", "search.evaluations")
    can_step = True

    def __init__(self, session):
        super().__init__(session)
        self.exports, self.shown = 0, None
        groups = [site_group(), Group("Field", ["plot"]), Group("Search", ["search"])]
        self.set_content(Plot("Count"), Form(session, groups, first="Field"))
        self.tool = bound_choice(session, "search.algorithm")
        self.add_export("Count as CSV…", self._export)

    def prepare(self, project):
        def count():
            if project.plot.depth_m < 1:
                raise InputError("nothing fits.", "plot.depth_m")
            total = 10_000 if project.search.evaluations == "auto" else project.search.evaluations
            for number in range(1, total + 1):
                yield SimpleNamespace(number=number, progress=number / total)

        return count

    def show_snapshot(self, snapshot):
        self.shown = snapshot

    def has_result(self):
        return self.shown is not None

    def clear(self):
        self.shown = None

    def describe(self, snapshot):
        return f"count {snapshot.number}"

    def _export(self):
        self.exports += 1


def replace_every_tab(monkeypatch):
    for name in TABS:
        module = SimpleNamespace(**{f"{name.title()}Workspace": CountingTab}, __spec__=None)
        monkeypatch.setitem(sys.modules, f"pvdesigner.gui.{name}.workspace", module)
