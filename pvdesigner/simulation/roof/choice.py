"""Which places a flush design takes: the best so many that can be wired."""

from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.economics.connection import Connection
from pvdesigner.economics.market import read_market
from pvdesigner.land.roofs.places import RoofPlaces
from pvdesigner.project.model import Project
from pvdesigner.simulation.roof.shade import RoofShade
from pvdesigner.simulation.sizing import Sizing
from pvdesigner.weather.records import Weather

_PRICINGS = 50
"""The prices are looked up again so many times while the roof fills."""
_ALIKE = 0.002
"""Places whose worth differs by less are taken row by row, which keeps the modules together."""
_WITHOUT_A_PRICE = 1e-3
"""Where power earns nothing, this share of the highest price still ranks places by their light."""


class PlaceChoice:
    """Ranks the places by what each adds to the income of those before it."""

    def __init__(
        self,
        project: Project,
        weather: Weather,
        places: RoofPlaces,
        shade: RoofShade,
        sizing: Sizing,
    ) -> None:
        self._project, self._places, self._sizing = project, places, sizing
        self._order, self._worth = _ranking(project, weather, places, shade)
        self.faces_in_turn = places.face[self._order]
        self._is_on = places.face[:, None] == np.arange(places.face.max() + 1)

    @property
    def best_face_size(self) -> int:
        """The number of places on the face that holds the best one."""
        return int(np.count_nonzero(self.faces_in_turn == self.faces_in_turn[0]))

    def counts(self, built: Array) -> Array:
        """Return the modules on each face, from which places (designs, places) are built."""
        return np.column_stack([built[:, it].sum(axis=1) for it in self._is_on.T])

    def best_counts(self, places: Array) -> Array:
        """Return the modules on each face (designs, faces), for designs that may have so many."""
        return self._best_counts[np.clip(np.rint(places).astype(int), 0, len(self._places))]

    def best(self, counts: Array) -> Array:
        """Say for each design which places it builds, if it has so many on each face."""
        return self.best_among(np.ones((1, len(self._places)), bool), counts)

    def best_among(self, allowed: Array, counts: Array) -> Array:
        """Keep the best ``counts`` (designs, faces) of the places that are ``allowed``."""
        built = np.zeros((len(counts), len(self._places)), bool)
        for face, count in enumerate(counts.T):
            own = self._order[self.faces_in_turn == face]
            built[:, own] = allowed[:, own] & (np.cumsum(allowed[:, own], axis=1) <= count[:, None])
        return built

    @cached_property
    def wireable(self) -> Array:
        """The counts that a face may have. Strings of optimisers may cross faces."""
        sizes, rules = np.arange(len(self._places) + 1), self._sizing.rules
        return sizes[self._wired == sizes] if rules and not rules.optimised else sizes

    @cached_property
    def _wired(self) -> Array:
        """How many of so many modules make whole strings."""
        sizes = np.arange(len(self._places) + 1)
        ratios = {
            "dc_ac_ratio": np.full(len(sizes), np.mean(self._project.value("model.dc_ac_ratio")))
        }
        return self._sizing.circuits(sizes[:, None], np.ones(len(sizes)), ratios).wired[:, 0]

    @cached_property
    def _best_counts(self) -> Array:
        """Shape (places + 1, faces): the modules on each face, for each limit on their number."""
        in_turn = np.pad(np.cumsum(self._is_on[self._order], axis=0), ((1, 0), (0, 0)))
        if (rules := self._sizing.rules) is None:
            return in_turn
        if rules.optimised:
            return in_turn[self._wired]
        faces = range(in_turn.shape[1])
        worths = [np.r_[0, np.cumsum(self._worth[self.faces_in_turn == face])] for face in faces]
        return _share_out(worths, self.wireable, len(self._places))


def _ranking(
    project: Project, weather: Weather, places: RoofPlaces, shade: RoofShade
) -> tuple[Array, Array]:
    """Return the places from the best down, and their worths in that order.

    A kWh is worth the buying price until the modules before it cover the load, then the selling
    price, and nothing beyond the export limit.
    """
    year, beam_kept, sky_kept = shade.year, shade.beam_kept, shade.sky_kept
    limit_kw = project.value("model.export_limit_kw")
    limit_kw, power_kw = np.inf if limit_kw == "off" else limit_kw, np.zeros(len(year.indices))
    load_kw, buy, sell = power_kw, power_kw, power_kw + 1
    if project.values_by_the_hour:
        met = Connection(read_market(project, weather), weather, limit_kw).follow(
            power_kw, year.indices, 1.0
        )
        load_kw, buy, sell = met["load_kw"], met["buy_per_kwh"], np.maximum(met["sell_per_kwh"], 0)
    least = _WITHOUT_A_PRICE * (max(buy.max(), sell.max()) or 1.0)
    # A usual share of the light on a module reaches the meter.
    module_kw = (
        0.85e-6
        * project.module.power_wp
        * (year.beam + year.diffuse)
        / np.maximum(year.weight_h, 1e-9)
    )
    left, at_once = np.arange(len(places))[::-1], len(places) // _PRICINGS + 1
    order, worths, unit = [], [], 0.0
    while len(left):
        price = least + np.where(power_kw < load_kw, buy, sell * (power_kw < load_kw + limit_kw))
        face = places.face[left]
        worth = (shade.by_patch(year.beam * price)[face] * beam_kept[left]).sum(axis=1)
        worth += (year.diffuse @ price)[face] * sky_kept[left]
        unit = max(_ALIKE * worth.max(), 1e-30)
        best = np.argsort(np.floor((worth.max() - worth) / unit), kind="stable")[:at_once]
        order.append(left[best])
        worths.append(worth[best])
        power_kw, left = power_kw + module_kw[face[best]].sum(axis=0), np.delete(left, best)
    return np.concatenate(order), np.concatenate(worths)


def _share_out(worths: list[Array], wireable: Array, most: int) -> Array:
    """Return the counts by face that are worth the most, for each total from 0 to ``most``.

    ``worths`` has each face's worth for each count. A face may only have a ``wireable`` count.
    """
    best, counts = np.zeros(most + 1), np.zeros((most + 1, 0), int)
    for worth in worths:
        before, taken = best.copy(), np.zeros(most + 1, int)
        for count in wireable[(wireable > 0) & (wireable < len(worth))]:
            tried = before[:-count] + worth[count]
            better = tried > best[count:]
            best[count:][better], taken[count:][better] = tried[better], count
        counts = np.column_stack([counts[np.arange(most + 1) - taken], taken])
    return counts
