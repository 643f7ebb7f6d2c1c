"""Strings and inverters, with the recommended design's parts, checks and string plan."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from pvdesigner.base.arrays import Array, Design, row, take
from pvdesigner.base.errors import InputError
from pvdesigner.gui.drawings.canvas import LIGHT, Scale, pen
from pvdesigner.gui.drawings.plan import fit_plan
from pvdesigner.gui.drawings.string_plan import paint_string_plan, shows_paths
from pvdesigner.gui.drawings.string_scene import StringScene, string_scene
from pvdesigner.gui.layout import wording
from pvdesigner.gui.layout.design.inputs_table import inputs_table
from pvdesigner.gui.layout.design.tables import wiring_tables
from pvdesigner.gui.report.findings import Findings
from pvdesigner.gui.report.frame import pdf_of, title_block
from pvdesigner.gui.report.pages import HEIGHT, WIDTH, Strip, paginate
from pvdesigner.gui.report.tables import side_by_side, spelled, text_table
from pvdesigner.gui.report.texts import text
from pvdesigner.gui.report.typeset import DENSE, SMALL, paragraph, subheading
from pvdesigner.project.model import Project
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.studies.layout.problem import LayoutProblem
from pvdesigner.studies.layout.quantities import WIRING
from pvdesigner.weather.records import Weather


def is_wired(findings: Findings) -> bool:
    return any(findings.members[index].project.wired for index in findings.detailed)


def wiring(findings: Findings) -> Iterator[Strip]:
    study, first = findings.study, findings.recommended
    if len(findings.detailed) > 1:
        scored, shown = take(findings.scored, findings.detailed), (it.name for it in WIRING)
        quantities = map(study.quantities.__getitem__, shown)
        lines = {wording.with_unit(it): spelled(it, scored[it.name]) for it in quantities}
        yield from side_by_side(findings.heads, lines)
    if findings.members[first].project.wired:
        yield from subheading(f"Parts and checks of {findings.title_of(first)}")
        for table in wiring_tables(findings.members[first], findings.values(first)):
            yield from text_table(table)


def string_plan(findings: Findings) -> Iterator[Strip]:
    assert findings.string_plan is not None
    return _drawn(findings.string_plan)


def for_installer(project: Project, weather: Weather, design: Design) -> bytes:
    """Return a PDF of one design's string plan, parts and checks."""
    study = LayoutProblem(project, weather)
    values = row(study.score(design), 0)
    if not (plan := study.string_plan(values)):
        raise InputError("This design has no strings to draw. Choose one that holds modules.")
    tables = [strip for table in wiring_tables(study, values) for strip in text_table(table)]
    strips = [*title_block("String plan", project), *_drawn(plan)]
    return pdf_of(paginate([*strips, *subheading("Parts and checks"), *tables]), project)


def _drawn(plan: StringPlan) -> Iterator[Strip]:
    """Where the whole plant is too large to show its paths, one inverter's strings follow."""
    scene = string_scene(plan)
    yield _figure(scene, scene.frame)
    yield from paragraph(text("wiring.micro" if plan.rules.micro else "wiring.plan"), SMALL)
    if not (plan.rules.micro or shows_paths(scene, _fit(scene.frame)[1], DENSE.line)):
        yield _figure(scene, scene.block_of(0))
        yield from paragraph(text("wiring.block"), SMALL)
    yield from subheading("Inverters and their inputs")
    yield from text_table(inputs_table(plan))


def _fit(frame: Array) -> tuple[QRectF, Scale]:
    width_m, depth_m = np.ptp(frame, axis=0)
    area = QRectF(
        0, 0, WIDTH, float(np.clip(WIDTH * depth_m / width_m, 0.2 * HEIGHT, 0.8 * HEIGHT))
    )
    return area, fit_plan(area, frame, DENSE.line)


def _figure(scene: StringScene, frame: Array) -> Strip:
    area, scale = _fit(frame)

    def paint(painter: QPainter) -> None:
        painter.setFont(DENSE.font)
        paint_string_plan(painter, area, scene, LIGHT, scale)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(LIGHT.faint, 0.4))
        painter.drawRect(area)

    return Strip(area.height(), paint, keep=True)
