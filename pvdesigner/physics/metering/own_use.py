"""Split AC power into what the site uses itself and what is left for the grid.

Own use is not linear in power, so it is summed for each design at its own size, and again for
each level to which the modules degrade.
"""

from typing import Any, NamedTuple

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.physics.compiled import kernel, shared, use_widest_vectors
from pvdesigner.physics.geometry.rows import Values


class Parts(NamedTuple):
    """The parts of weather records in which load and prices are constant: (parts, records)."""

    load_kw: Any
    weight_h: Any
    winter_h: Any
    export_h: Any
    """The weight again, or 0 outside the winter and while a surplus is curtailed."""
    buy_h: Any
    sell_h: Any
    """The weight times the price. ``sell_h`` is 0 while nothing may be exported."""


class Split(NamedTuple):
    """The year's kWh and their value."""

    own: Any
    surplus: Any
    export: Any
    winter: Any
    own_value: Any
    export_value: Any


@shared
def split(power_kw: Values, load_kw: Values, export_kw: Values, uptime: Values) -> tuple[Any, Any]:
    """Return own use and surplus. The export limit holds behind the site's own load."""
    generated = uptime * np.minimum(power_kw, load_kw + export_kw)
    own = np.minimum(generated, load_kw)
    return own, generated - own


@kernel
def sum_parts(
    ac: Array, to_kw: Array, parts: Array, export_kw: np.float32, uptime: Array, sums: Array
) -> None:
    """Add to ``sums``, whose shape is (designs, levels, :class:`Split`).

    Everything read is float32. ``ac`` (designs, levels, records) times a design's ``to_kw`` is its
    power before the export limit. ``parts`` stacks the fields of :class:`Parts`. ``ac`` may have
    further levels.
    """
    use_widest_vectors()
    for part in range(parts.shape[1]):
        load, weight, winter = parts[0, part], parts[1, part], parts[2, part]
        export, buy, sell = parts[3, part], parts[4, part], parts[5, part]
        for design in range(len(to_kw)):
            scale, running = to_kw[design], uptime[design]
            for level in range(sums.shape[1]):
                power = ac[design, level]
                own_kwh = surplus_kwh = export_kwh = winter_kwh = np.float32(0)
                own_value = export_value = np.float32(0)
                for at in range(len(load)):
                    own, surplus = split(scale * power[at], load[at], export_kw, running)
                    own_kwh += weight[at] * own
                    surplus_kwh += weight[at] * surplus
                    export_kwh += export[at] * surplus
                    winter_kwh += winter[at] * (own + surplus)
                    own_value += buy[at] * own
                    export_value += sell[at] * surplus
                found = own_kwh, surplus_kwh, export_kwh, winter_kwh, own_value, export_value
                for index, amount in enumerate(found):
                    sums[design, level, index] += amount
