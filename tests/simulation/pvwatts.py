"""NREL's PVWatts v8, set up like the ground-mount example."""

from pathlib import Path

import pvlib

from tests.sam import plain, sam_model

GREENSBORO = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"


def pvwatts(path, tilt_deg, gcr, azimuth_deg=180):
    """Return a plant of 1 MWp, ready to be run."""
    plant = sam_model("Pvwattsv8").default("PVWattsNone")
    plant.SolarResource.assign(
        {"solar_resource_file": str(plain(Path(path))), "use_wf_albedo": 0, "albedo": [0.2] * 12}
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


def tracking_yield(path, gcr, axis_azimuth_deg, limit_deg, backtracking):
    """Run PVWatts with one-axis trackers, and return kWh/kWp."""
    plant = pvwatts(path, 0, gcr, axis_azimuth_deg)
    plant.SystemDesign.assign({"array_type": 3 if backtracking else 2, "rotlim": limit_deg})
    plant.execute(0)
    return plant.Outputs.ac_annual / 1000


def readable(path, folder):
    """Copy Golden's EPW with 60 as each minute, since PVWatts takes 0 for the hour's start."""
    if not path.name.startswith("golden"):
        return path
    lines = path.read_text(encoding="latin-1").splitlines()
    records = (line.split(",") for line in lines[8:])
    lines[8:] = [",".join([*cells[:4], "60", *cells[5:]]) for cells in records]
    copy = folder / path.name
    copy.write_text("\n".join(lines) + "\n", encoding="latin-1")
    return copy
