"""The Grid tab's form, in which a field that something else overrides is greyed out."""

from collections.abc import Callable, Mapping, Sequence

from pvdesigner.gui.forms.form import Form, Group, site_group
from pvdesigner.gui.state.session import Session
from pvdesigner.gui.widgets.text import tooltip
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.hosting import Hosting
from pvdesigner.studies.hosting.model.limits import own_limits

_GROUPS = {
    "Network": "network network_path slack_voltage_pu existing_generation",
    "Limits": "limits min_voltage_pu max_voltage_pu max_line_load_pct max_transformer_load_pct "
    "irradiance_factor station_limit",
    "Candidate sites": "sites_per_bus site_cap_mwp power_factor feed_in_cap_pct reactive_power "
    "conventional_tilt_deg tilts_deg azimuth_count",
    "Load": "load_scale site.time_zone season_factors hour_factors",
    "Study": "days year_sky per_bus method population generations seed albedo cloudiness "
    "clear_sky_indices",
}


_ICONS = {
    "Network": "share-network",
    "Limits": "ruler",
    "Candidate sites": "house",
    "Load": "chart-line",
    "Study": "crosshair",
}


class GridForm(Form):
    def __init__(
        self, session: Session, buttons: Mapping[str, Sequence[tuple[str, Callable[[], object]]]]
    ) -> None:
        groups = [
            Group(
                title,
                [key if "." in key else f"hosting.{key}" for key in keys.split()],
                _ICONS[title],
                buttons=buttons.get(title, ()),
            )
            for title, keys in _GROUPS.items()
        ]
        super().__init__(session, [site_group(), *groups], first="Network")

    def grey_out(self, settings: Hosting, network: Network | None) -> None:
        reasons = _overridden(settings, network)
        for row in (row for group in self.groups[1:] for row in group.rows):
            reason = reasons.get(row.key.removeprefix("hosting."), "")
            row.setEnabled(not reason or bool(row.error))
            if reason or row.is_built:
                row.editor.setToolTip(tooltip(reason))


def _overridden(settings: Hosting, network: Network | None) -> dict[str, str]:
    """Return each key that has no effect, with the reason."""
    reason = "Your own list replaces this. Press Reset in its dialog to use this field again."
    reasons = dict.fromkeys(settings.replaced_keys(), reason)
    if settings.power_factor == 1:
        reasons["reactive_power"] = "There is no reactive power at a power factor of 1."
    if network and settings.limits == "network":
        stated = (key for key, values in own_limits(network).items() if values and all(values))
        reasons |= dict.fromkeys(stated, "The network's file states this limit everywhere.")
    return reasons
