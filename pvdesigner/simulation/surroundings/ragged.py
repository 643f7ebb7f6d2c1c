"""Correct the formula for even rows where it fails: for dense rows that are short or have gaps.

Such designs have their shade sampled, and the formula's shares are set to give the same losses.
"""

from dataclasses import replace

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.land.surface import Surface
from pvdesigner.physics.electrical.bypass import CELLS_ACROSS
from pvdesigner.physics.geometry import rows
from pvdesigner.physics.geometry.field import Face, RowGrid, Stance
from pvdesigner.physics.geometry.placing.bands import TableRuns
from pvdesigner.physics.geometry.placing.row_cover import Cover
from pvdesigner.physics.obstacles import sampling
from pvdesigner.physics.obstacles.sampling import Cells, RowSamples
from pvdesigner.physics.obstacles.strips import Poses
from pvdesigner.project.model import Project
from pvdesigner.project.setting_out import clamp_gap_m
from pvdesigner.simulation.surroundings.poses import poses_of, wiring_of
from pvdesigner.simulation.surroundings.site import site_light
from pvdesigner.weather.records import Weather

_DOUBT = 0.004, 0.01
"""The share of the sky that rows take from each other, times their raggedness. Between these two
values the samples take over from the formula, so that no design gains by standing at a step."""
_POINTS_PER_DOUBT, _POINTS = 500, (8, 48)
_STEEPNESS = np.array([1, 0.6, 0.3, 0])
"""The factors that are tried on how fast a shadow shortens as it shifts along the row."""


def sampled_cover(
    cover: Cover,
    runs: TableRuns,
    grid: RowGrid,
    faces: tuple[Face, ...],
    gap_share: Array,
    project: Project,
    surface: Surface,
    weather: Weather,
) -> Cover:
    """``gap_share`` is the share of a row's length that lies between its tables."""
    if faces[0].stance is Stance.BACKTRACKING:  # They keep the beam, and take little of the sky.
        return cover
    doubt = _doubt(cover, grid, faces[0], gap_share)
    some = np.flatnonzero(doubt > _DOUBT[0])
    if not len(some):
        return cover
    light = site_light(
        weather, project.get("model.sky") == "perez", project.far_horizon, surface.frame_deg
    )
    framed = replace(grid, rows=cover.rows, azimuth_deg=grid.azimuth_deg - light.frame_deg)
    tier_m = project.module.slant_m + clamp_gap_m(project)
    poses = Poses(
        *(it[some] for it in poses_of(framed, faces, surface.slope_deg, tier_m, light.open))
    )
    trials = np.repeat(cover.ends.T[some, None], len(_STEEPNESS), axis=1)
    trials[..., ::2] *= _STEEPNESS[:, None]
    points = np.clip(_POINTS_PER_DOUBT * doubt[some], *_POINTS).astype(np.int64)
    samples = RowSamples(
        some, points, trials, np.zeros((len(some), 4)), np.zeros((*trials.shape[:2], 4))
    )
    sampling.sample_rows(runs, poses, light.seasons[0], _cells(project), samples)
    return _fitted(cover, samples, np.interp(doubt[some], _DOUBT, (0, 1)))


def _doubt(cover: Cover, grid: RowGrid, face: Face, gap_share: Array) -> Array:
    tilt = np.radians(face.tilt_deg) / (2 if face.turns else 1)
    pitch = face.opening_m(grid) / face.slant_m
    taken = 1 - rows.opening_view(np.sin(tilt), np.cos(tilt), pitch, 0) / ((1 + np.cos(tilt)) / 2)
    shift_m = np.maximum(grid.pitch_m, face.slant_m)
    covered = sum(rows.shaded_length_share(it, cover.ends) for it in (shift_m, -shift_m)) / 2
    return taken * (np.abs(1 - covered) + gap_share) * (cover.rows > 1)


def _cells(project: Project) -> Cells:
    module, landscape = project.module, project.module.orientation == "landscape"
    halves, wiring = 2 if module.cells == "half-cut" else 1, wiring_of(project)
    spoils = wiring.sections > 0
    if landscape:
        return Cells(float(spoils), float(CELLS_ACROSS), halves, True, wiring.glass_terms)
    return Cells(float(spoils * halves), float(module.cells_long), 3, False, wiring.glass_terms)


def _fitted(cover: Cover, samples: RowSamples, say: Array) -> Cover:
    """Raise or lower the shadow's share. Where it would pass 1, let the shadow shorten less."""
    some, lost = samples.designs, samples.lost.T
    light, usable = samples.by_formula.T[[sampling.LIGHT, sampling.USABLE]] + 1e-9
    ends, shadow, solid, sky = map(np.array, (cover.ends, *cover[-3:]))

    def blended(formula: Array, sampled: Array) -> Array:
        return formula + say * (sampled - formula)

    wanted = blended(shadow[some] * usable[0], lost[sampling.USABLE])
    wanted_light = blended(shadow[some] * solid[some] * light[0], lost[sampling.LIGHT])
    rises = np.minimum(ends[[0, 4]] * -ends[[3, 7]], 0).min(axis=0)[some]
    most = usable / (1 - rises * _STEEPNESS[:, None])
    share = np.clip((wanted - most[:-1]) / np.maximum(np.diff(most, axis=0), 1e-9), 0, 1)

    def at_steepness(values: Array) -> Array:
        return values[0] + (share * np.diff(values, axis=0)).sum(axis=0)

    ends[::2, some] *= at_steepness(_STEEPNESS[:, None])
    shadow[some] = np.minimum(wanted / at_steepness(usable), 1)
    solid[some] = np.minimum(wanted_light / np.maximum(shadow[some] * at_steepness(light), 1e-9), 1)
    sky[some] = blended(
        sky[some], lost[sampling.SKY] / np.maximum(lost[sampling.ENDLESS_SKY], 1e-9)
    )
    return cover._replace(ends=ends, shadow_share=shadow, solid_share=solid, sky_share=sky)
