"""How much each strip of a row gets from each source of light, once the row ahead has had its part.

An obstacle can take only the light that the rows let through, so nothing is counted twice.
Light is measured twice: as it arrives, and as usable light, the even light behind the glass that
would give the same power.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.rows import Values, cos_incidence, shaded_height_share
from pvdesigner.physics.irradiance.iam import beam_transmission
from pvdesigner.physics.obstacles.patches import Sources

LIGHT, USABLE = 0, 1
_MOST_STRIPS = 8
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
    sections: int
    """The parts of a tier, above each other, that one dark cell spoils. 0 for linear shading."""
    foot: float
    """The share of a section's height, at its foot, whose shadow darkens it."""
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
    """Shape (probes, measures, 2, patterns): with no row ahead and with one."""
    totals: Array
    """Shape (designs, measures, 2, 2): all light, by side (+y first) and then by row ahead."""


@kernel
def weigh(poses: Poses, wiring: Wiring, sources: Sources, reading: Array) -> Probes:
    """Return the probes, for a :attr:`ShadeTable.reading`. One of no patterns gives the totals."""
    designs, count = poses.tilt_deg.shape
    first = np.zeros(designs + 1, np.int64)
    for design in range(designs):
        tiers = int(poses.tiers[design])
        each = min(wiring.strips * tiers, _MOST_STRIPS) + wiring.sections * tiers
        first[design + 1] = first[design] + count * each
    place = np.empty((first[-1], 4))
    read = np.zeros((first[-1], 2, 2, reading.shape[1]), np.float32)
    totals = np.zeros((designs, 2, 2, 2))
    size, suns = len(sources.light), len(sources.diffuse)
    seen, work = np.zeros((4, size), np.float32), np.empty((2, size), np.float32)
    for design in range(designs):
        tiers, probe = int(poses.tiers[design]), first[design]
        strips, sections = min(wiring.strips * tiers, _MOST_STRIPS), wiring.sections * tiers
        for pose in range(count):
            _meet(poses, design, pose, wiring, sources, seen)
            side, tilt = poses.side[design, pose], np.radians(poses.tilt_deg[design, pose])
            for part in range(strips + sections):
                of_beam = part >= strips
                if of_beam:  # The lowest row of cells of a section.
                    low, high = (part - strips) / sections, wiring.foot / sections
                    _section_beam(seen, (part - strips) % 3, sections, wiring.bypassed, work[0])
                else:
                    low, high = part / strips, 1 / strips
                up_m = (low + high / 2) * poses.slant_m[design]
                place[probe, 0] = poses.low_y_m[design, pose] - side * up_m * np.cos(tilt)
                place[probe, 1] = poses.low_z_m[design, pose] + up_m * np.sin(tilt)
                layer = poses.layer[design] if of_beam else 0
                place[probe, 2], place[probe, 3] = side, layer
                for measure in range(USABLE if of_beam else LIGHT, 2):
                    start = suns if measure == USABLE and sections and not of_beam else 0
                    stop = suns if of_beam else size
                    light = work[0] if of_beam else seen[measure]
                    scale = np.float32(1 if of_beam else high)
                    _lit(light, seen[2], np.float32(low + high), np.float32(1 / high), work[1])
                    for ahead in range(2):
                        weights = work[1] if ahead else light
                        total = _total(weights, start, stop)
                        totals[design, measure, int(side < 0), ahead] += scale * total
                        if not ahead and 0 < part < strips:  # Open strips are all alike.
                            for pattern in range(reading.shape[1]):
                                read[probe, measure, 0, pattern] = read[
                                    probe - 1, measure, 0, pattern
                                ]
                        else:
                            out = read[probe, measure, ahead]
                            _project(reading[layer], weights, start, stop, scale, out)
                probe += 1
    return Probes(first, place, read, totals)


@kernel
def _meet(
    poses: Poses, design: int, pose: int, wiring: Wiring, sources: Sources, seen: Array
) -> None:
    """Fill in each source's light, passed light and shaded height, and the sky beside a beam."""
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
        up = sources.direction[2, source]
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


@kernel
def _section_beam(seen: Array, block: int, sections: int, bypassed: bool, out: Array) -> None:
    """Fill in the usable light that a section's shadow costs, those under it being dark.

    In landscape, k dark blocks lose the lesser of the beam and k thirds of all light.
    """
    share = np.float32((3 if bypassed else 1) / sections)
    before, after = np.float32(block / 3), np.float32((block + 1) / 3)
    for source in range(len(out)):
        beam = seen[1, source]
        light = beam + seen[3, source]
        lost = min(beam, after * light) - min(beam, before * light)
        out[source] = share * (lost if bypassed else beam)


@kernel
def _lit(light: Array, height: Array, top: Values, per_height: Values, out: Array) -> None:
    for source in range(len(out)):
        out[source] = light[source] * min(max((top - height[source]) * per_height, _ZERO), _ONE)


@kernel
def _total(weights: Array, start: int, stop: int) -> float:
    total = _ZERO
    for source in range(np.uint64(start), np.uint64(stop)):
        total += weights[source]
    return float(total)


@kernel
def _project(
    reading: Array, weights: Array, start: int, stop: int, scale: Values, out: Array
) -> None:
    for pattern in range(0, len(out), 4):  # Four at a time share each load of a weight.
        a = b = c = d = _ZERO
        for source in range(np.uint64(start), np.uint64(stop)):
            a += reading[pattern, source] * weights[source]
            b += reading[pattern + 1, source] * weights[source]
            c += reading[pattern + 2, source] * weights[source]
            d += reading[pattern + 3, source] * weights[source]
        out[pattern], out[pattern + 1] = scale * a, scale * b
        out[pattern + 2], out[pattern + 3] = scale * c, scale * d
