"""A surface that the package knows nothing of: a round field, with any rack on it."""

from typing import Literal

import numpy as np
import pandas as pd
import pytest

import pvdesigner
from pvdesigner.files.project_file import read_project, write_project
from pvdesigner.land.kinds import SURFACES, register_surface
from pvdesigner.land.polygon.area import PlotArea
from pvdesigner.land.surface import Surface
from pvdesigner.physics.geometry.placing.bands import Bands
from pvdesigner.project.fields import setting
from pvdesigner.project.plot import PlotSettings
from pvdesigner.project.variants import VARIANTS


class DiscPlot(PlotSettings):
    shape: Literal["disc"] = setting("disc", "Plot", "A round field.", choices={"disc": "Disc"})
    radius_m: float = setting(20.0, "Radius", "From its middle.", unit="m", low=1, high=999)


class Disc(Surface):
    def __init__(self, project, location):
        super().__init__(project, location)
        self.radius_m = project.plot.radius_m
        self.area_m2, self.description = np.pi * self.radius_m**2, "A round field"

    def ground(self, azimuth_deg):
        turns = np.linspace(0, 2 * np.pi, 90, endpoint=False)
        regions = ((self.radius_m * np.column_stack([np.cos(turns), np.sin(turns)]),),)
        return PlotArea(regions, regions, self.area_m2, self.area_m2)

    def span_m(self, azimuth_deg):
        return np.full(len(azimuth_deg), 2 * self.radius_m)

    def bands(self, grid, designs):
        rows = grid.rows.astype(int)
        first, design = np.append(0, rows.cumsum()), np.repeat(np.arange(len(grid)), rows)
        row = np.arange(len(design)) - first[design]
        middle_m = np.abs((rows[design] - 1) / 2 - row) * grid.pitch_m[design]
        farthest_m = middle_m + grid.footprint_m[design] / 2
        half_m = np.sqrt(np.maximum(self.radius_m**2 - farthest_m**2, 0))
        return Bands(grid.depth_m / 2, first, np.arange(len(design) + 1), -half_m, half_m)


@pytest.fixture(autouse=True)
def _registered():
    register_surface(DiscPlot, Disc)
    yield
    del SURFACES["disc"], VARIANTS["plot"][1]["disc"]


@pytest.mark.parametrize("rack", ["fixed", "tracker", "east-west"])
def test_it_is_searched_traced_exported_and_reported(rack, cli, tmp_path, qapp):
    short = {"search.evaluations": 120, "search.population": 20, "limits.top_height_m": 6}
    own = {"plot.shape": "disc", "mounting.kind": rack, "mounting.road_every_m": 25}
    project = read_project("ground-mount").with_values(short | own)
    path, design, listed = (tmp_path / name for name in ("p.toml", "d.csv", "m.csv"))
    write_project(project, path)

    best = pvdesigner.optimize(path).nlargest(1, "energy_mwh")

    best.to_csv(design, index=False)
    for export in (listed, listed.with_suffix(".dxf")):
        assert cli("evaluate", path, design, "--module-list", export)[0] == 0
    modules = pd.read_csv(listed)
    assert len(modules) == best.modules.item() > 50
    assert np.hypot(modules.x_m, modules.y_m).max() < 20
    traced = pvdesigner.evaluate(path, best, traced=True)
    assert traced.energy_mwh.item() == pytest.approx(best.energy_mwh.item(), rel=0.01)
    if rack == "fixed":
        assert cli("report", path, "--designs", design, "-o", tmp_path / "r.pdf")[0] == 0
