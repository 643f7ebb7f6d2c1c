"""What a DXF tells a builder in words and dimensions."""

import io

import ezdxf
import numpy as np
import pytest

import pvdesigner
from pvdesigner.files.module_lists import module_list
from pvdesigner.studies.layout.problem import LayoutProblem


def drawn(tmp_path, project, **changes):
    study = LayoutProblem(project)
    design = study.layout.typical() | changes
    content = module_list(tmp_path / "plan.dxf", study, design, decimal_comma=False)
    text = content if isinstance(content, str) else content.decode()
    space = ezdxf.read(io.StringIO(text)).modelspace()
    return study, design, space, " ".join(it.dxf.text for it in space.query("TEXT"))


def test_a_hillside_names_the_racks_own_angles_and_its_place(tmp_path):
    project = pvdesigner.load_project("hillside").with_values({"plot.origin_deg": (37.1, -79.95)})

    study, _, _, notes = drawn(tmp_path, project, tilt_deg=10.5, azimuth_deg=186, rows=4)

    assert "tilted 10.5°, facing 186.0°" in notes and "follows the ground" in notes
    assert "latitude 37.1000000°, longitude -79.9500000°" in notes
    # One degree of latitude north of Greensboro.
    assert [it.fact for it in study.warnings if it.code == "plot-far-from-site"] == [
        "The plot lies 111 km from the place that the weather is for."
    ]


def test_flush_modules_are_measured_along_their_own_eaves(tmp_path):
    study, design, space, notes = drawn(tmp_path, pvdesigner.load_project("house"), module_count=8)

    modules = study.modules(design)
    assert len(set(modules.face)) == 1 and "Rows (R)" not in notes
    bearing = np.radians(modules.azimuth_deg[0])
    axes = [(np.cos(bearing), np.sin(bearing)), (-np.sin(bearing), np.cos(bearing))]
    sides_m = np.ptp(modules.corners[..., :2].reshape(-1, 2) @ axes, axis=0)
    lengths_m = [float(it.dxf.text.removesuffix(" m")) for it in space.query("DIMENSION")]
    assert lengths_m == pytest.approx(sides_m, abs=0.006)
