"""What shade costs modules that share one current, beyond what it costs each on its own."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.electrical import mismatch
from pvdesigner.physics.geometry.field import Stance
from pvdesigner.physics.geometry.placement import Placement
from pvdesigner.physics.obstacles.rays import Scene
from pvdesigner.physics.obstacles.substrings import Tallies
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.plan import StringPlan

_NUMBERS_AT_ONCE = 4_000_000
_DIFFUSE_SHARES = (0.0, 0.15, 0.3, 0.5, 0.75, 1.0)


class TracedStrings:
    """Tells the ray tracer which string each module is in, and turns its tallies into losses."""

    def __init__(self, plan: StringPlan, placement: Placement, scene: Scene) -> None:
        self._spots = _spots_of(plan.modules, placement)
        places = round(np.diff(scene.runs).sum() / scene.module_m)
        self.places = np.full((len(placement.faces), places, placement.tiers), -1)
        self.places[self._spots] = plan.string
        self._plan, self._face = plan, plan.modules.face[plan.order[plan.first]]
        self._levels = scene.cell_lines * scene.cell_columns
        self._shape = len(plan), mismatch.states(self._levels), 3
        self.suns_at_once = max(_NUMBERS_AT_ONCE // int(np.prod(self._shape)), 1)
        self._sky_loss = np.zeros((len(placement.faces), len(_DIFFUSE_SHARES)))

    def tallies(self, suns: int) -> Tallies:
        return Tallies(np.zeros((suns, *self._shape), np.float32))

    def count_sky(self, hidden: Array) -> None:
        """Take note of the share of the sky that is ``hidden`` from each of the ``places``."""
        plan, faces = self._plan, len(self._sky_loss)
        seen, face = 1 - hidden[self._spots][plan.order], plan.modules.face[plan.order]
        mean = np.bincount(face, seen, faces) / np.maximum(np.bincount(face, minlength=faces), 1)
        for at, share in enumerate(_DIFFUSE_SHARES):
            light = np.maximum(1 + share * (seen / np.maximum(mean[face], 1e-9) - 1), 1e-3)
            own = np.add.reduceat(light, plan.first)
            lost = own * mismatch.uneven_loss(light, plan.first, plan.length)
            whole = np.maximum(np.bincount(self._face, own, faces), 1e-9)
            self._sky_loss[:, at] = np.bincount(self._face, lost, faces) / whole

    def lost_to_shadows(self, tallies: Tallies, sun: Array, light: Array) -> Array:
        """Return W/m² (records, faces), for the beam and diffuse ``light`` (records, faces, 2)."""
        strings = self._face, 3 * self._plan.length
        return mismatch.lost_light(tallies.strings, *strings, self._levels, sun, light)

    def lost_to_sky(self, light: Array, left: Array) -> Array:
        """Return what an uneven view of the sky takes from the light that shadows have ``left``."""
        shares = light[..., 1] / np.maximum(light.sum(axis=2), 1e-9)
        curves = zip(shares.T, self._sky_loss, strict=True)
        return left * np.column_stack([np.interp(at, _DIFFUSE_SHARES, it) for at, it in curves])


def _spots_of(modules: Modules, placement: Placement) -> tuple[Array, Array, Array]:
    """Return each module's face, place and tier, as the tracer counts them."""
    from_the_top = np.array([it.stance is Stance.DOME_BACK for it in placement.faces])[modules.face]
    tier = np.where(from_the_top, placement.tiers - modules.tier, modules.tier - 1)
    return modules.face, modules.place, tier
