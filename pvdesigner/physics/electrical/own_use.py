"""Split AC power into what the site uses itself and what is left for the grid.

Own use is not linear in power, so it is summed for each design at its own size, and again for
each level to which the modules degrade.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared
from pvdesigner.physics.geometry.rows import Values


class Parts(NamedTuple):
    """The parts of weather records in which load and prices are constant: (parts, records)."""

    load_kw: Any
    weight_h: Any
    export_h: Any
    curtailed_h: Any
    """The weight again, in one or the other: a surplus is either exported or curtailed."""
    buy_h: Any
    sell_h: Any
    """The weight times the price. ``sell_h`` is 0 while nothing may be exported."""


@shared
def split(power_kw: Values, load_kw: Values, export_kw: Values, level: Values) -> tuple[Any, Any]:
    """Return own use and surplus. The export limit holds behind the site's own load."""
    generated = level * np.minimum(power_kw, load_kw + export_kw)
    own = np.minimum(generated, load_kw)
    return own, generated - own


@kernel
def sum_parts(
    ac: Array, to_kw: Array, parts: Array, export_kw: np.float32, levels: Array, sums: Array
) -> None:
    """Add to ``sums`` (designs, levels, 5) the kWh used, exported and curtailed, and two values.

    The values are those of own use and of export.
    Everything read is float32. ``ac`` (designs, records) times a design's ``to_kw`` is its power
    before the export limit. ``parts`` stacks the fields of :class:`Parts`. ``levels`` has a row
    for each design.
    """
    for part in range(parts.shape[1]):
        load, weight, export = parts[0, part], parts[1, part], parts[2, part]
        curtailed, buy, sell = parts[3, part], parts[4, part], parts[5, part]
        for design in range(len(to_kw)):
            power, scale = ac[design], to_kw[design]
            for step in range(levels.shape[1]):
                level = levels[design, step]
                own_kwh = export_kwh = curtailed_kwh = own_value = export_value = np.float32(0)
                for at in range(len(load)):
                    own, surplus = split(scale * power[at], load[at], export_kw, level)
                    own_kwh += weight[at] * own
                    export_kwh += export[at] * surplus
                    curtailed_kwh += curtailed[at] * surplus
                    own_value += buy[at] * own
                    export_value += sell[at] * surplus
                sums[design, step, 0] += own_kwh
                sums[design, step, 1] += export_kwh
                sums[design, step, 2] += curtailed_kwh
                sums[design, step, 3] += own_value
                sums[design, step, 4] += export_value
