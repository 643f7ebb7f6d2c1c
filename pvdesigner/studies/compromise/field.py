"""The field's monthly power, cost and size, for many cases at once."""

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.geometry import rows
from pvdesigner.project.compromise import Compromise
from pvdesigner.studies.compromise.skies import Light, Sky

VARIABLES = ("rows", "height_m", "row_length_m", "gap_m", "tilt_deg")
ROWS = VARIABLES.index("rows")

# The columns of Field.outputs.
MONTHS, MEAN, COST, DEPTH, TOP = slice(0, 12), 12, 13, 14, 15

_RELATIVE_STEP = 1e-4
_CASES_IN_CACHE = 48


class Field:
    """Equal rows that face the equator on level ground, under one sky."""

    def __init__(self, settings: Compromise, sky: Sky) -> None:
        self.settings, self.sky = settings, sky
        self.input_names = (*VARIABLES, *sky.inputs)
        self.scatters = np.array([n != "rows" or settings.uncertain_rows for n in self.input_names])
        self.bounds = np.array([getattr(settings, name) for name in VARIABLES], dtype=float).T

    def inputs(self, designs: Array) -> Array:
        """Append the sky's mean inputs to each design."""
        sky = np.tile(list(self.sky.inputs.values()), (len(designs), 1))
        return np.hstack([designs, sky])

    def outputs(self, inputs: Array) -> Array:
        """Return each month's and the year's mean power in MW, the cost, depth and top height."""
        designs, skies = np.hsplit(inputs, [len(VARIABLES)])
        outputs = np.empty((len(inputs), TOP + 1))
        for start in range(0, len(inputs), _CASES_IN_CACHE):
            part = slice(start, start + _CASES_IN_CACHE)
            outputs[part, MONTHS] = _monthly_power_mw(designs[part], self.sky.light(skies[part]))
        count, slant, length, gap, tilt = designs.T
        depth = rows.depth_m(count, slant, tilt, gap)
        prices = self.settings
        outputs[:, MEAN] = outputs[:, MONTHS].mean(axis=1)
        outputs[:, COST] = length * (
            prices.land_per_m2 * depth + prices.panel_per_m2 * count * slant
        )
        outputs[:, DEPTH] = depth
        outputs[:, TOP] = rows.top_height_m(slant, tilt, 0.0)
        return outputs

    def slopes(self, designs: Array, chosen: Array) -> tuple[Array, Array]:
        """Return the outputs y, and x·∂y/∂x for each ``chosen`` input x, by central differences."""
        steps = _RELATIVE_STEP * np.eye(len(chosen))[chosen]
        factors = 1 + np.vstack([np.zeros(len(chosen)), steps, -steps])
        cases = self.inputs(designs)[:, None] * factors
        outputs = self.outputs(cases.reshape(-1, len(chosen))).reshape(*cases.shape[:2], -1)
        above, below = np.split(outputs[:, 1:], 2, axis=1)
        return outputs[:, 0], (above - below) / (2 * _RELATIVE_STEP)

    def moments(self, designs: Array, cv: float) -> tuple[Array, Array]:
        """Return the outputs' means and standard deviations, to first order."""
        means, slopes = self.slopes(designs, self.scatters & (cv > 0))
        return means, cv * np.sqrt((slopes**2).sum(axis=1))


def objectives(outputs: Array) -> Array:
    """Return the mean power, the weakest month's power and the cost of each case."""
    return np.column_stack([outputs[:, MEAN], outputs[:, MONTHS].min(axis=1), outputs[:, COST]])


def objective_columns(outputs: Array) -> list[int]:
    """Return where the three objectives are among the outputs of one case."""
    return [MEAN, int(outputs[MONTHS].argmin()), COST]


def _monthly_power_mw(designs: Array, light: Light) -> Array:
    count, slant, length, gap, tilt = designs.T[:, :, None]
    sin, cos = np.sin(np.radians(tilt)), np.cos(np.radians(tilt))
    pitch = rows.pitch_m(slant, tilt, gap) / slant
    # The shares are ratios of the sun vector's parts, so the beam's strength cancels in them.
    sun = light.along, light.ahead, light.up
    beam, height, shift = rows.row_shadow(*sun, sin, cos, pitch, 0.0, slant)
    beam = np.maximum(beam, 0)
    shade = beam * height * rows.shaded_length_share(shift, rows.equal_row_ends(length))
    beam, shade = (np.add.reduceat(part, light.month_starts, axis=1) for part in (beam, shade))
    front = beam + rows.open_sky_view(tilt) * light.diffuse
    behind = beam - shade + rows.interior_sky_view(slant, tilt, gap) * light.diffuse
    return slant * length * (front + (count - 1) * behind) / 1e6
