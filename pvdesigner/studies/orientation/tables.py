"""A result as tables: for people to read, and for CSV."""

from typing import Any

import numpy as np

from pvdesigner.base.arrays import Columns
from pvdesigner.base.quantity import Quantity, by_name
from pvdesigner.studies.orientation.planes import AZIMUTHS_DEG, TILTS_DEG
from pvdesigner.studies.orientation.result import LABELS, OrientationResult

COLUMNS = by_name(
    Quantity("tilt_deg", "Tilt", "°", 2),
    Quantity("azimuth_deg", "Azimuth", "°", 2),
    Quantity("mean_power_w", "Mean power", "W", 2),
    Quantity("estimate_w", "Own estimate", "W", 2),
    Quantity("energy_kwh", "Output a year", "kWh", 2),
    Quantity("loss_pct", "Loss against the best", "%", 2),
    Quantity("gain_pct", "Gain over latitude tilt", "%", 2),
    Quantity("run_time_s", "Run time", "s", 4),
)


def display_rows(result: OrientationResult) -> list[list[Any]]:
    """Return a row for each plane: its label, then its values in the order of COLUMNS."""
    return [
        [LABELS[name], *(getattr(found, column) for column in COLUMNS)]
        for name, found in result.findings.items()
    ]


def findings_columns(result: OrientationResult) -> dict[str, list[Any]]:
    """Return a row for each plane. Each names the light and months, so that it can stand alone."""
    findings = result.findings
    first, last = result.settings.months
    shared = {"sky": result.settings.sky, "first_month": first, "last_month": last}
    return {
        "method": list(findings),
        **{name: [getattr(found, name) for found in findings.values()] for name in COLUMNS},
        **{name: [value] * len(findings) for name, value in shared.items()},
    }


def map_columns(result: OrientationResult) -> Columns:
    """Return a row for each node of the 1° grid."""
    tilts, azimuths = np.meshgrid(TILTS_DEG, AZIMUTHS_DEG, indexing="ij")
    maps = {
        "tilt_deg": tilts.astype(int),
        "azimuth_deg": azimuths.astype(int),
        "mean_power_w": result.map_w,
        "share_of_best_pct": 100 * result.map_w / result.sweep.mean_power_w,
        **{f"{name}_w": form.map_w() for name, form in result.closed_forms.items()},
        "sky": np.full(tilts.shape, result.settings.sky),
    }
    return {name: values.ravel() for name, values in maps.items()}
