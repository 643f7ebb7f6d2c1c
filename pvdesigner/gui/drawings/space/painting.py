"""Paint a sunlit world on any QPainter, from the back to the front."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from pvdesigner.base.arrays import Array
from pvdesigner.gui.drawings.canvas import LIGHT, Ink, Scale, pen
from pvdesigner.gui.drawings.space.camera import Camera
from pvdesigner.gui.drawings.space.scenes import Day
from pvdesigner.gui.drawings.space.sky import arc_points, paint_arcs, paint_compass, paint_sun
from pvdesigner.gui.widgets.theme import mix
from pvdesigner.simulation.drawing.overlaps import back_to_front
from pvdesigner.simulation.drawing.sunlit import SunlitWorld
from pvdesigner.simulation.drawing.world import Material, World

_MOST_SORTED = 260
"""Faces. Of more, the panels are painted by rows, and the rest by their distance."""
_MOST_ROWS = 120
_SHADES = 12
_LEAST_MODULE_LINES = 0.3
"""Modules are told apart if they are this many lines of text wide. Smaller ones form tables."""
_SHADOW = QColor(14, 22, 40, 85)
_UNLIT = "#5d6778"
_COLOURS = {
    Material.ROOF: ("#5f6a7d", "#a9b1c0"),
    Material.WALL: ("#939db0", "#ffffff"),
    Material.OBSTACLE: ("#7d889b", "#dfe3ea"),
    Material.TREE: ("#3f705a", "#93c4a4"),
}
"""In shade, and square to the sun."""
_GROUND_SHADES = 40


def fit_space(area: QRectF, lit: SunlitWorld, day: Day, camera: Camera, line: float) -> Scale:
    """Frame the ground, what stands on it and the sun's arcs, and zoom in on the plot's middle."""
    site = lit.world.site
    near = site.radius_m > np.hypot(*(site.faces - site.centre)[..., :2].T).T
    arcs = [arc_points(site, it)[it.elevation_deg > 0] for it in (day.path, day.midsummer)]
    frame = camera.flat(np.vstack([lit.frame, site.faces[near], *arcs]))
    whole = Scale.fitting(frame, area.adjusted(2.5 * line, 2 * line, -2.5 * line, -1.5 * line))
    middle = camera.flat(site.centre)
    spot = area.center() + (whole.point(middle) - area.center()) / camera.zoom
    size = whole.pixels_per_m * camera.zoom
    return Scale(size, (spot.x() - middle[0] * size, spot.y() + middle[1] * size))


def paint_space(
    painter: QPainter,
    area: QRectF,
    lit: SunlitWorld,
    day: Day,
    camera: Camera,
    ink: Ink = LIGHT,
    *,
    smooth: bool = True,
) -> Scale:
    """Fill ``area`` with the view, and return the scale of the camera's flat metres."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    painter.fillRect(area, QColor(ink.paper))
    scale = fit_space(area, lit, day, camera, painter.fontMetrics().height())
    picture = _Picture(painter, lit, camera, scale, ink)
    paint_arcs(painter, lit.world.site, day, camera, scale, ink, near=False)
    picture.ground()
    picture.legs()
    paint_compass(painter, lit.world.site, camera, scale, ink)
    for batch in _batches(lit.world, camera):
        picture.faces(batch)
    picture.empty_places()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    paint_arcs(painter, lit.world.site, day, camera, scale, ink, near=True)
    paint_sun(painter, lit.world.site, day, camera, scale, ink)
    if lit.caption:
        painter.setPen(pen(ink.text))
        margin = painter.fontMetrics().height() / 2
        painter.drawText(area.adjusted(margin, margin, 0, 0), lit.caption)
    painter.restore()
    return scale


def _batches(world: World, camera: Camera) -> Iterator[Array]:
    """Yield the faces that can be seen, farthest first, in groups that are painted together."""
    is_thin = world.material <= Material.MIRROR
    shown = np.flatnonzero((is_thin & (not world.is_flush)) | (world.normals @ camera.toward > 0))
    shown = shown[world.material[shown] != Material.COLUMN]
    if len(shown) <= _MOST_SORTED:
        for layer in back_to_front(world.faces[shown], camera.toward):
            materials = world.material[shown[layer]]
            yield from (shown[layer[materials == it]] for it in np.unique(materials))
        return
    panels, solids = shown[is_thin[shown]], shown[~is_thin[shown]]
    middles = world.faces.mean(axis=1)
    nearness = middles[:, :2] @ camera.toward[:2]
    solids = solids[np.argsort((middles @ camera.toward)[solids])]
    is_before = (world.material[solids] >= Material.OBSTACLE) & (
        nearness[solids] > nearness[panels].sum() / max(len(panels), 1)
    )
    yield from solids[~is_before, None]
    if len(panels):
        along = world.faces[panels[0], 1] - world.faces[panels[0], 0]
        across = np.array([-along[1], along[0]])
        place = middles[panels, :2] @ across * np.sign(across @ camera.toward[:2] or 1)
        order = np.argsort(place, kind="stable")
        row = np.rint(_MOST_ROWS * (place[order] - place.min()) / max(np.ptp(place), 1e-9))
        yield from np.split(panels[order], np.flatnonzero(np.diff(row)) + 1)
    yield from solids[is_before, None]


class _Picture:
    def __init__(
        self, painter: QPainter, lit: SunlitWorld, camera: Camera, scale: Scale, ink: Ink
    ) -> None:
        self._painter, self._lit, self._camera, self._scale = painter, lit, camera, scale
        self._ink, self._line = ink, painter.fontMetrics().height()
        self._flat = camera.flat(lit.world.faces)
        self._shows_front = lit.world.normals @ camera.toward > 0

    def ground(self) -> None:
        painter, site, ink, flat = self._painter, self._lit.world.site, self._ink, self._camera.flat
        cells, light = flat(site.cells), self._lit.ground_light
        shades = np.rint(_GROUND_SHADES * light / max(light.max(), 1e-9)).astype(int)
        dark = mix(QColor(ink.ground), QColor(_SHADOW.rgb()), _SHADOW.alphaF())
        for shade in np.unique(shades).tolist():
            colour = mix(dark, QColor(ink.ground), shade / _GROUND_SHADES)
            self._fill(_alike(cells[shades == shade]), colour, seamless=True)
        if site.contours:  # A path closes each outline, so a line goes there and back.
            lines = [flat(np.vstack([it, it[::-1]])) for it in site.contours]
            colour = mix(QColor(ink.ground), QColor(ink.faint), 0.35)
            painter.strokePath(self._scale.path(lines), pen(colour.name(), self._line / 20))
        outline = self._scale.path([flat(ring) for ring in site.outlines])
        painter.strokePath(outline, pen(ink.faint, self._line / 14))
        painter.save()
        # Beyond the ground that is drawn, a shadow would hang in the air.
        painter.setClipPath(self._scale.path([flat(site.rim)]), Qt.ClipOperation.IntersectClip)
        self._fill(_alike(flat(self._lit.ground_shadows)), _SHADOW)
        painter.restore()

    def legs(self) -> None:
        """Stand the panels of a small field on the ground."""
        world = self._lit.world
        panels = world.faces[world.material == Material.PANEL]
        if len(panels) > _MOST_SORTED or (world.material == Material.ROOF).any():
            return
        tops = (0.9 * panels + 0.1 * panels.mean(axis=1, keepdims=True)).reshape(-1, 3)
        feet = np.column_stack([tops[:, :2], world.site.ground(tops[:, 0], tops[:, 1])])
        legs = self._scale.path(self._camera.flat(np.stack([tops, feet], axis=1)))
        width = np.clip(0.05 * self._scale.pixels_per_m, 0.5, self._line / 5)
        self._painter.strokePath(legs, pen(_UNLIT, float(width)))

    def faces(self, batch: Array) -> None:
        lit, ink = self._lit, self._ink
        material, light = Material(lit.world.material[batch[0]]), lit.light[batch]
        fronts = self._shows_front[batch]
        if material > Material.MIRROR:
            shades = np.rint(_SHADES * np.where(light > 0, 0.35 + 0.65 * light, 0))
            unlit, full = map(QColor, _COLOURS[material])
            for shade in np.unique(shades).tolist():
                colour = mix(unlit, full, shade / _SHADES)
                self._fill(self._flat[batch[shades == shade]], colour, seamless=True)
            shadow = _SHADOW
        else:
            front = ink.panel if material is Material.PANEL else ink.mirror
            for some, name in (
                (~fronts, _UNLIT),
                (fronts & (light == 0), ink.panel_shade),
                (fronts & (light > 0), front),
            ):
                self._fill(self._flat[batch[some]], QColor(name))
            shadow = QColor(ink.panel_shade)
        pieces = [it for face in batch[fronts].tolist() for it in lit.shadows.get(face, ())]
        if pieces:
            flat = self._camera.flat(np.concatenate(pieces))
            self._fill(np.split(flat, np.cumsum([len(it) for it in pieces[:-1]])), shadow)
        self._joints(batch[fronts & (lit.world.material[batch] == Material.PANEL)])

    def empty_places(self) -> None:
        empty = self._lit.world.empty
        seen = empty[
            np.cross(empty[:, 1] - empty[:, 0], empty[:, 3] - empty[:, 0]) @ self._camera.toward > 0
        ]
        colour = "#80ffffff" if self._lit.world.is_flush else self._ink.faint
        dotted = pen(colour, self._line / 15, Qt.PenStyle.DotLine)
        self._painter.strokePath(self._scale.path(self._camera.flat(seen)), dotted)

    def _joints(self, panels: Array) -> None:
        """Draw the lines between modules, where they are large enough to be told apart."""
        if not len(panels):
            return
        flat, counts = self._flat[panels], self._lit.world.modules[panels]
        first = self._lit.world.faces[panels[0]]
        wide = np.linalg.norm(first[1] - first[0]) / counts[0, 0] * self._scale.pixels_per_m
        if wide < _LEAST_MODULE_LINES * self._line:
            return
        lines = []
        for count, sides in zip(counts.T + 1, ([[0, 3], [1, 2]], [[0, 1], [3, 2]]), strict=True):
            owner = np.repeat(np.arange(len(flat)), count)
            share = (np.arange(len(owner)) - (count.cumsum() - count)[owner]) / (count - 1)[owner]
            start, end = (flat[owner][:, side] for side in sides)
            lines.append(start + share[:, None, None] * (end - start))
        joint = QColor(self._ink.paper)
        joint.setAlphaF(0.55)
        thin = pen(joint.name(QColor.NameFormat.HexArgb), min(self._line / 20, 1.0))
        self._painter.strokePath(self._scale.path(np.vstack(lines)), thin)

    def _fill(
        self, outlines: Array | list[Array], colour: QColor, *, seamless: bool = False
    ) -> None:
        if len(outlines):
            path = self._scale.path(outlines)
            self._painter.fillPath(path, colour)
            if seamless:  # Smoothing would leave a hairline between two faces of one surface.
                self._painter.strokePath(path, pen(colour.name(), 0))


def _alike(quads: Array) -> Array:
    """Wind flat outlines alike, so that where they overlap they are filled once."""
    first, second = (quads[:, 2] - quads[:, 0]).T, (quads[:, 3] - quads[:, 1]).T
    is_clockwise = first[0] * second[1] < first[1] * second[0]
    return np.where(is_clockwise[:, None, None], quads[:, ::-1], quads)
