"""NREL's PVWatts v8, set up like the ground-mount example."""

from pathlib import Path

import pvlib
import pytest

GREENSBORO = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"


def pvwatts(path, tilt_deg, gcr, azimuth_deg=180):
    """Return a plant of 1 MWp, ready to be run."""
    plant = pytest.importorskip("PySAM.Pvwattsv8").default("PVWattsNone")
    plant.SolarResource.assign(
        {"solar_resource_file": str(path), "use_wf_albedo": 0, "albedo": [0.2] * 12}
    )
    plant.SystemDesign.assign(
        {
            "system_capacity": 1000,
            "array_type": 0,
            "module_type": 0,
            "bifaciality": 0,
            "tilt": tilt_deg,
            "azimuth": azimuth_deg,
            "gcr": gcr,
            "losses": 14,
            "inv_eff": 96,
            "dc_ac_ratio": 1.2,
        }
    )
    return plant


def specific_yield(*settings):
    """Run PVWatts, and return kWh/kWp."""
    plant = pvwatts(*settings)
    plant.execute(0)
    return plant.Outputs.ac_annual / 1000
