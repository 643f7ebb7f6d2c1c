"""How much each strip of a row gets from each source of light, once the row ahead has had its part.

An obstacle can take only the light that the rows let through, so nothing is counted twice.
Light is measured twice: as it arrives, and as usable light, the even light behind the glass that
would give the same power.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, uncounted, use_widest_vectors
from pvdesigner.physics.geometry.rows import Values, cos_incidence, shaded_height_share
from pvdesigner.physics.irradiance.iam import beam_transmission
from pvdesigner.physics.obstacles.patches import Sources
from pvdesigner.physics.vectors import WIDTH, load, plus, store, zeros

LIGHT, USABLE = 0, 1
BEAM, SKY = 0, 1
OPEN, BEHIND, EVEN = 0, 1, 2
"""The views of a far horizon: without it, behind it, and with the sky dimmed evenly by it, as the
records of the electrical chain have it."""
_ZERO, _ONE, _HALF, _GRAZING = map(np.float32, (0, 1, 0.5, 1e-4))


class Poses(NamedTuple):
    """Designs as flat faces. A fixed rack has one pose, a dome two and a tracker several."""

    azimuth_deg: Array
    slant_m: Array
    tiers: Array
    opening_m: Array
    """The level distance between the two upper edges that a face looks out between."""
    rise_m: Array
    """How much higher each row stands than the one ahead."""
    layer: Array
    """The layer of the shade table in which the walls are widened along these rows."""
    tilt_deg: Array
    """Shape (designs, poses), as are the next three."""
    side: Array
    """1 for a face toward +y, and -1 for one toward -y."""
    low_y_m: Array
    """The lower edge, from the front of its band."""
    low_z_m: Array
    rotation_deg: Array
    """Shape (designs, the sun's sources) for a tracker, and (designs, 0) for any other rack."""


class Wiring(NamedTuple):
    """What all designs have in common."""

    strips: int
    """Of a tier."""
    most_strips: int
    """Of a face."""
    sections: int
    """The parts of a tier, above each other, that one dark cell spoils. 0 for linear shading."""
    foot: float
    """The share of a section's height, at its foot, whose shadow darkens it."""
    read_at_top: bool
    """Whether a section is also read at its top, where a shadow from behind reaches it first."""
    across_m: float
    """How far to each side, across the rows, walls are widened for a section's beam."""
    bypassed: bool
    """Whether the sections are the three blocks of a module in landscape."""
    rows_shade_beam: bool
    rows_shade_sky: bool
    glass_terms: Any


class Probes(NamedTuple):
    """The points of a row's cross-section at which the shade table is read."""

    first: Array
    """Design d has the probes from ``first[d]`` up to ``first[d + 1]``."""
    place: Array
    """Shape (probes, 4): y from the band's front, z, the side, and the layer of the table."""
    reading: Array
    """Shape (probes, 2, 2, 2, patterns): with no row ahead and with one, LIGHT or USABLE, and BEAM
    or SKY."""
    totals: Array
    """Shape (designs, views, sides, 2, 2, 2): all light, in those eight ways. +y is side 0."""
    sunlight: Array
    """Shape (designs, sides, 2, 2, the sun's sources): the beam behind the horizon, likewise."""


@kernel
def weigh(poses: Poses, wiring: Wiring, sources: Sources, views: Array, reading: Array) -> Probes:
    """Return the probes for a :attr:`ShadeTable.reading`. One of no layers gives only the sums.

    ``views`` (views, sources) are factors on the sources' light.
    """
    designs, count = poses.tilt_deg.shape
    first = np.zeros(designs + 1, np.int64)
    for design in range(designs):
        strips, sections = _parts(poses, design, wiring)
        first[design + 1] = first[design] + count * (strips + sections * _ends(poses, wiring))
    size, suns = len(sources.light), len(sources.diffuse)
    probes = Probes(
        first,
        np.empty((first[-1], 4)),
        np.zeros((first[-1] * (len(reading) > 0), 2, 2, 2, WIDTH), np.float32),
        np.zeros((designs, len(views), 2, 2, 2, 2), np.float32),
        np.zeros((designs, 2, 2, 2, suns), np.float32),
    )
    seen, lit = np.zeros((5, size), np.float32), np.empty(size + 1, np.uint32)
    weights, sums = np.empty((2, 2, size), np.float32), np.empty((2, 2, 2, size), np.float32)
    for design in range(designs):
        sums.fill(0)
        for pose in range(count):
            _meet(poses, design, pose, wiring, sources, seen)
            side = int(poses.side[design, pose] < 0)
            _weigh_pose(
                poses, design, pose, wiring, reading, seen, lit, weights, sums[side], probes
            )
        _add_up(sums, views, probes.totals[design], probes.sunlight[design])
    return probes


@shared
def _parts(poses: Poses, design: int, wiring: Wiring) -> tuple[int, int]:
    """Return the number of a face's strips, and of its sections."""
    tiers = int(poses.tiers[design])
    return min(wiring.strips * tiers, wiring.most_strips), wiring.sections * tiers


@shared
def _ends(poses: Poses, wiring: Wiring) -> int:
    """Return at how many ends a section is read. The sun is never behind a tracker."""
    return 2 if wiring.read_at_top and not poses.rotation_deg.shape[1] else 1


@uncounted
def _weigh_pose(
    poses: Poses,
    design: int,
    pose: int,
    wiring: Wiring,
    reading: Array,
    seen: Array,
    lit: Array,
    weights: Array,
    sums: Array,
    probes: Probes,
) -> None:
    """Fill in a pose's probes, and add their weights (row ahead, measure, source) to ``sums``."""
    strips, sections = _parts(poses, design, wiring)
    size, suns = seen.shape[1], probes.sunlight.shape[-1]
    lit_suns = lit_sources = 0
    for source in range(size):
        lit[lit_sources] = source
        lit_sources += seen[LIGHT, source] != 0
        lit_suns = lit_sources if source < suns else lit_suns
    side, tilt = poses.side[design, pose], np.radians(poses.tilt_deg[design, pose])
    ends = _ends(poses, wiring)
    parts = strips + sections * ends
    for part in range(parts):
        probe, of_beam, at_top = probes.first[design] + pose * parts + part, part >= strips, 0
        if of_beam:  # The lowest row of cells of a section, or its highest.
            section, at_top = divmod(part - strips, ends)
            low, high = section / sections, wiring.foot / sections
            _section_beam(seen, section % 3, sections, wiring.bypassed, suns, weights)
            for source in range(suns if ends > 1 else 0):
                weights[0, USABLE, source] *= np.float32(seen[4, source] == at_top)
        else:
            low, high = part / strips, 1 / strips
            if part == 0:
                _strip_light(seen, np.float32(high), suns if sections else 0, weights)
        top, per_height = np.float32(low + high), np.float32(1 / high)
        _past_row(seen, top, per_height, suns if of_beam else size, weights, sums)
        low += (1 / sections - high) if at_top else 0.0
        up_m, layer = (low + high / 2) * poses.slant_m[design], poses.layer[design] * of_beam
        probes.place[probe, 0] = poses.low_y_m[design, pose] - side * up_m * np.cos(tilt)
        if of_beam:  # The widened walls then reach from this end over the whole section.
            probes.place[probe, 0] -= side * wiring.across_m * (1 - 2 * at_top)
        probes.place[probe, 1] = poses.low_z_m[design, pose] + up_m * np.sin(tilt)
        probes.place[probe, 2], probes.place[probe, 3] = side, layer
        for ahead in range(2 if len(reading) else 0):
            at = 8 * probe + 4 * ahead
            if not ahead and 0 < part < strips:  # Open strips are all alike.
                for vector in range(at, at + 4):
                    store(probes.reading, vector, load(probes.reading, vector - 8))
                continue
            for kind, start, stop in ((BEAM, 0, lit_suns), (SKY, lit_suns, lit_sources)):
                light = usable = zeros()
                for index in range(start, start if of_beam and kind == SKY else stop):
                    source = lit[index]
                    pattern = load(reading, layer * size + np.int64(source))
                    light = plus(light, weights[ahead, LIGHT, source], pattern)
                    usable = plus(usable, weights[ahead, USABLE, source], pattern)
                store(probes.reading, at + 2 * LIGHT + kind, light)
                store(probes.reading, at + 2 * USABLE + kind, usable)


@uncounted
def _meet(
    poses: Poses, design: int, pose: int, wiring: Wiring, sources: Sources, seen: Array
) -> None:
    """Fill in each source's light, passed light and shaded height, the sky beside a beam, and
    whether it is behind the face."""
    use_widest_vectors()
    turn, tilt = np.radians(poses.azimuth_deg[design]), np.radians(poses.tilt_deg[design, pose])
    side, slant = poses.side[design, pose], poses.slant_m[design]
    sin, cos = np.float32(np.sin(turn)), np.float32(np.cos(turn))
    opening = np.float32(poses.opening_m[design] / slant)
    rise = np.float32(poses.rise_m[design] / slant)
    suns, terms = len(sources.diffuse), wiring.glass_terms
    # Until they are overwritten, the rows of ``seen`` hold the rotation and each source's share.
    for source in range(seen.shape[1]):
        seen[0, source], seen[1, source], seen[2, source] = side * np.sin(tilt), np.cos(tilt), 1
    if poses.rotation_deg.shape[1]:
        during = always = 1e-30
        for source in range(suns):
            rotation = poses.rotation_deg[design, source]
            seen[2, source] = _nearest_pose(poses, design, rotation) == pose
            if seen[2, source]:
                seen[0, source] = np.sin(np.radians(rotation))
                seen[1, source] = np.cos(np.radians(rotation))
                during += sources.diffuse[source]
            always += sources.diffuse[source]
        for source in range(suns, seen.shape[1]):
            seen[2, source] = during / always
    of_beam, of_sky = np.float32(wiring.rows_shade_beam), np.float32(wiring.rows_shade_sky)
    for source in range(suns):
        seen[3, source] = (
            sources.beside[source] * seen[2, source] * (_ONE + seen[1, source]) * _HALF
        )
    for source in range(seen.shape[1]):
        ahead = sources.direction[0, source] * sin + sources.direction[1, source] * cos
        up, seen[4, source] = sources.direction[2, source], ahead * np.float32(side) < 0
        cos_i = max(cos_incidence(ahead, up, seen[0, source], seen[1, source]), _ZERO)
        light = sources.light[source] * cos_i * seen[2, source]
        height = shaded_height_share(ahead, up, max(cos_i, _GRAZING), opening, rise)
        seen[0, source], seen[1, source] = light, light * beam_transmission(cos_i, terms)
        seen[2, source] = height * (of_beam if source < suns else of_sky)


@shared
def _nearest_pose(poses: Poses, design: int, rotation_deg: float) -> int:
    nearest, least = 0, 1e30
    for pose in range(poses.tilt_deg.shape[1]):
        apart = abs(poses.side[design, pose] * poses.tilt_deg[design, pose] - rotation_deg)
        if apart < least:
            nearest, least = pose, apart
    return nearest


@shared
def _strip_light(seen: Array, share: Values, usable_from: int, weights: Array) -> None:
    """Fill in an open strip's light. Where there are sections, they count the usable beam."""
    for source in range(seen.shape[1]):
        weights[0, LIGHT, source] = share * seen[LIGHT, source]
        weights[0, USABLE, source] = share * seen[USABLE, source]
    for source in range(usable_from):
        weights[0, USABLE, source] = 0


@shared
def _section_beam(
    seen: Array, block: int, sections: int, bypassed: bool, suns: int, weights: Array
) -> None:
    """Fill in the usable light that a section's shadow costs, those under it being dark.

    In landscape, k dark blocks lose the lesser of the beam and k thirds of all light.
    """
    share = np.float32((3 if bypassed else 1) / sections)
    before, after = np.float32(block / 3), np.float32((block + 1) / 3)
    for source in range(suns):
        beam = seen[USABLE, source]
        light = beam + seen[3, source]
        lost = min(beam, after * light) - min(beam, before * light)
        weights[0, LIGHT, source] = 0
        weights[0, USABLE, source] = share * (lost if bypassed else beam)


@shared
def _past_row(
    seen: Array, top: Values, per_height: Values, stop: int, weights: Array, sums: Array
) -> None:
    """Fill in the weights behind another row from those in the open, and add both to the sums."""
    for measure in range(2):
        for source in range(stop):
            lit = min(max((top - seen[2, source]) * per_height, _ZERO), _ONE)
            weights[1, measure, source] = weights[0, measure, source] * lit
        for ahead in range(2):
            for source in range(stop):
                sums[ahead, measure, source] += weights[ahead, measure, source]


@uncounted
def _add_up(sums: Array, views: Array, totals: Array, sunlight: Array) -> None:
    suns = sunlight.shape[-1]
    for side, ahead, measure in np.ndindex(2, 2, 2):
        weights = sums[side, ahead, measure]
        for source in range(suns):
            sunlight[side, ahead, measure, source] = weights[source] * views[BEHIND, source]
        for view in range(len(views)):
            for kind, start, stop in ((BEAM, 0, suns), (SKY, suns, len(weights))):
                total = _ZERO
                for source in range(np.uint64(start), np.uint64(stop)):
                    total += weights[source] * views[view, source]
                totals[view, side, ahead, measure, kind] = total
