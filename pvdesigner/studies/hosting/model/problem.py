"""What is to be decided: a capacity and a plane for each candidate site of a network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.errors import InputError
from pvdesigner.physics.power_flow.network import Network, listed
from pvdesigner.project.hosting import MAX_SITES, CandidateSite, Hosting
from pvdesigner.studies.hosting.model.period import CONVENTIONAL, SitePlane, fixed_plane

MAX_FIXED_PLANES = 1000


def candidate_sites(settings: Hosting, network: Network) -> tuple[CandidateSite, ...]:
    """Return the project's own sites or, if it lists none, equal ones at each candidate bus."""
    return settings.sites or tuple(
        CandidateSite(bus=bus, cap_mwp=settings.site_cap_mwp, count=settings.sites_per_bus)
        for bus in network.candidate_buses
    )


@dataclass(frozen=True, eq=False)
class SiteVariables:
    """One entry a site."""

    plane: Array
    capacity_mwp: Array


@dataclass(frozen=True, eq=False)
class Problem:
    """The network feels only a layout's *mix*: its MWp by PV bus (rows) and plane (columns)."""

    network: Network
    settings: Hosting
    planes: tuple[SitePlane, ...]
    """Those that the study may choose, and then those of the sites with a fixed orientation."""
    free_planes: int
    """How many of the planes the study may choose."""
    pv_buses: Array
    """The place in the network of each bus that has sites."""
    site_row: Array
    """Each site's row in a mix."""
    site_cap_mwp: Array
    site_names: tuple[str, ...]
    site_plane: Array
    """Each site's plane in the conventional case: the conventional one, or its fixed one."""

    @classmethod
    def of(cls, network: Network, settings: Hosting, planes: tuple[SitePlane, ...]) -> "Problem":
        groups = candidate_sites(settings, network)
        for key, buses in (
            ("hosting.sites", [site.bus for site in groups]),
            ("hosting.load_profiles", [b for each in settings.load_profiles for b in each.buses]),
        ):
            if unknown := dict.fromkeys(bus for bus in buses if bus not in network.position):
                place = listed("bus", "buses", unknown)
                raise InputError(f"{network.name} has no {place}. Correct or reset the list.", key)
        if sum(site.count for site in groups) > MAX_SITES:
            raise InputError(
                f"this makes more than {MAX_SITES:,} sites. Use fewer.", "hosting.sites_per_bus"
            )
        sites = [site for site in groups if site.cap_mwp > 0 for _ in range(site.count)]
        if not sites:
            raise InputError(
                f"{network.name} has no candidate site for PV. List some, with caps above zero.",
                "hosting.sites",
            )
        pv_buses, rows = np.unique([network.position[s.bus] for s in sites], return_inverse=True)
        caps_mwp = np.array([site.cap_mwp for site in sites])
        own = [fixed_plane(site, planes[CONVENTIONAL].azimuth_deg) for site in sites]
        fixed = dict.fromkeys(filter(None, own))
        if len(fixed) > MAX_FIXED_PLANES:
            raise InputError(
                f"has more than {MAX_FIXED_PLANES:,} different orientations. Round the tilts and "
                "azimuths, say to 5°.",
                "hosting.sites",
            )
        column: dict[SitePlane | None, int] = {p: n for n, p in enumerate(fixed, len(planes))}
        return cls(
            network,
            settings,
            planes=(*planes, *fixed),
            free_planes=len(planes),
            pv_buses=pv_buses,
            site_row=rows,
            site_cap_mwp=caps_mwp,
            site_names=tuple(site.name for site in sites),
            site_plane=np.array([column.get(plane, CONVENTIONAL) for plane in own]),
        )

    @cached_property
    def is_low_voltage(self) -> bool:
        """Whether all the new PV is at 1 kV or less, where people count in kW."""
        return all(self.network.buses[place].voltage_kv <= 1 for place in self.pv_buses)

    @cached_property
    def is_free(self) -> Array:
        """Whether the study chooses each site's plane."""
        return self.site_plane < self.free_planes

    @cached_property
    def full(self) -> SiteVariables:
        """The conventional layout with every site at its cap."""
        return SiteVariables(self.site_plane, self.site_cap_mwp)

    @cached_property
    def free_cap_mwp(self) -> Array:
        """What each PV bus may share among the free planes."""
        return np.bincount(self.site_row, self.site_cap_mwp * self.is_free)

    def ceiling(self) -> Array:
        """Return the most that any layout puts into each cell of a mix."""
        ceiling = self.mix(self.full)
        ceiling[:, : self.free_planes] = self.free_cap_mwp[:, None]
        return ceiling

    @cached_property
    def sites_by_cap(self) -> Array:
        """The sites, largest first."""
        return np.argsort(-self.site_cap_mwp, kind="stable")

    def mix(self, layout: SiteVariables) -> Array:
        shape = (len(self.pv_buses), len(self.planes))
        cells = self.site_row * shape[1] + layout.plane
        return np.bincount(cells, layout.capacity_mwp, shape[0] * shape[1]).reshape(shape)

    def fill(self, plane: Array, mix: Array) -> SiteVariables:
        """Share a mix among sites with the given planes, filling the largest first."""
        left, capacity_mwp = mix.copy(), np.zeros(len(plane))
        for site in self.sites_by_cap:
            cell = self.site_row[site], plane[site]
            capacity_mwp[site] = min(left[cell], self.site_cap_mwp[site])
            left[cell] -= capacity_mwp[site]
        return SiteVariables(plane, capacity_mwp)
