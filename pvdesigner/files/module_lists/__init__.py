"""One design's modules, as a table, a drawing or a map from which to set out the rows."""

import os
from pathlib import Path

import numpy as np

from pvdesigner.base.arrays import Columns, Design
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import table_content
from pvdesigner.files.geodesy import plot_origin, to_degrees
from pvdesigner.files.module_lists.dxf import dxf_bytes
from pvdesigner.files.module_lists.features import run_features, site_features
from pvdesigner.files.module_lists.maps import geojson_text, kml_text
from pvdesigner.land.roofs.solids import surface_names
from pvdesigner.project.model import Project
from pvdesigner.simulation.modules import Modules
from pvdesigner.simulation.wiring.plan import StringPlan
from pvdesigner.studies.layout.problem import LayoutProblem

SUFFIXES = (".csv", ".xlsx", ".dxf", ".geojson", ".kml")


def checked_suffix(path: str | os.PathLike[str]) -> str:
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(
            f"Cannot tell the kind of module list from the name {Path(path).name}. End it in one "
            f"of: {', '.join(SUFFIXES)}."
        )
    return suffix


def module_list(
    path: str | os.PathLike[str],
    study: LayoutProblem,
    design: Design,
    *,
    decimal_comma: bool = False,
) -> str | bytes:
    """Return the content of the kind of file that ``path`` names."""
    suffix, project, plan = checked_suffix(path), study.project, study.string_plan(design)
    modules = study.modules(design) if plan is None else plan.modules
    if suffix in (".csv", ".xlsx"):
        table = module_table(project, modules) | ({} if plan is None else _wiring_columns(plan))
        return table_content(path, table, decimal_comma=decimal_comma)
    site = site_features(project, modules)
    if suffix == ".dxf":
        return dxf_bytes(project, site, modules, plan)
    write = geojson_text if suffix == ".geojson" else kml_text
    return write(project.title, [*site, *run_features(modules)], plot_origin(project))


def module_table(project: Project, modules: Modules) -> Columns:
    x, y, z = modules.middles.round(6).T + 0.0
    longitude, latitude = to_degrees(modules.middles[:, :2], plot_origin(project)).round(8).T
    return {
        "row": modules.row,
        "table": modules.table,
        "tier": modules.tier,
        "x_m": x,
        "y_m": y,
        "z_m": z,
        "tilt_deg": modules.tilt_deg,
        "azimuth_deg": modules.azimuth_deg,
        "along_m": modules.sides_m[:, 0].round(6),
        "slant_m": modules.sides_m[:, 1].round(6),
        "longitude": longitude,
        "latitude": latitude,
        "shade_loss_pct": np.asarray(modules.shade_loss_pct, float).round(3) + 0.0,
        "surface": surface_names(project, modules.middles),
        "roll_deg": modules.roll_deg,
    }


def _wiring_columns(plan: StringPlan) -> Columns:
    string = plan.string
    return {
        "string": string + 1,
        "inverter": plan.inverter[string] + 1,
        "mppt": plan.mppt[string] + 1,
    }
