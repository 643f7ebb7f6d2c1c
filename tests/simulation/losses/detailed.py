"""One plant of real modules and inverters, in SAM's detailed model and in ours, with our losses.

SAM has two models of a module. That of Mermoud and Lejeune takes a PAN file's own values, as we do.
That of the California Energy Commission (CEC) brings its own glass, heat and spectrum.
"""

import numpy as np
import pvlib

from pvdesigner.files.equipment import read_inverter, read_module
from pvdesigner.project.model import Project
from tests.sam import plain, sam_model
from tests.simulation.racks import Rows

CLIMATES = {
    "Golden": "golden_724666_tmy3.epw",
    "Denver": "denver_nsrdb_psm3_tmy.csv",
    "Miami": "miami_12839.tm2",
    "Toronto": "toronto_cwec.epw",
    "Zurich": "zurich_kloten_meteonorm.epw",
    "Helsinki": "helsinki_iwec.epw",
    "Singapore": "singapore_iwec.epw",
    "Sydney": "sydney_iwec.epw",
}
GCR = {"fixed": 0.4, "tracker": 0.35}
PAN, OND = "canadian_330.pan", "sma_60.ond"
LENGTH_M, WIDTH_M, INVERTER_W = 1.96, 0.992, 60_000
STRING, STRINGS, INVERTERS, ROW_MODULES = 19, 240, 20, 76
OND_INPUT_W = np.array([3061, 6122, 12244, 18366, 30610, 45915, 61220])
OND_OUTPUT_W = np.array([2957, 5993, 12048, 18091, 30151, 45089, 59996])
PAN_VALUES = {
    "N_series": 72,
    "N_parallel": 1,
    "N_diodes": 3,
    "Length": LENGTH_M,
    "Width": WIDTH_M,
    "V_mp_ref": 37.5,
    "I_mp_ref": 8.8,
    "V_oc_ref": 45.9,
    "I_sc_ref": 9.31,
    "S_ref": 1000,
    "T_ref": 25,
    "R_shref": 350,
    "R_sh0": 1400,
    "R_shexp": 5.5,
    "R_s": 0.317,
    "alpha_isc": 0.00493,
    "beta_voc_spec": -0.143,
    "E_g": 1.12,
    "n_0": 0.971,
    "mu_n": -0.0006,
    "D2MuTau": 0,
    "IAM_mode": 1,
    "IAM_c_as": 0.05,
    "AM_mode": 1,
    "AM_c_sa0": 1,
    "T_mode": 2,
    "T_c_fa_alpha": 0.9,
    "T_c_fa_U0": 29,
    "T_c_fa_U1": 0,
    "IAM_c_cs_incAngle": (0, 45, 90),
    "IAM_c_cs_iamValue": (1, 1, 0),
    "bifacial_ground_clearance_height": 1,
    "groundRelfectionFraction": 1,
}


def listed_module():
    """Return the same module from the CEC's list, as pvlib ships it."""
    return pvlib.pvsystem.retrieve_sam("CECMod")["Canadian_Solar_Inc__CS6U_330M"]


def sam_yield(path, rack, azimuth_deg, *, listed=False):
    """Return kWh/kWp."""
    plant = sam_model("Pvsamv1").default("FlatPlatePVNone")
    names = [name for name in dir(plant.MermoudLejeuneSingleDiodeModel) if name.startswith("mlm_")]
    values = dict.fromkeys(names, 0) | {f"mlm_{name}": it for name, it in PAN_VALUES.items()}
    values["module_model"] = 5
    if listed:
        names = "a_ref I_L_ref I_o_ref R_s R_sh_ref Adjust alpha_sc beta_oc N_s T_NOCT"
        names, module = f"{names} I_mp_ref I_sc_ref V_mp_ref V_oc_ref".split(), listed_module()
        values = {f"cec_{name.lower()}": module[name] for name in names}
        values |= {"cec_module_length": LENGTH_M, "cec_module_width": WIDTH_M}
        values["cec_area"] = LENGTH_M * WIDTH_M
    values |= {
        "solar_resource_file": str(plain(path)),
        "use_wf_albedo": 0,
        "module_aspect_ratio": LENGTH_M / WIDTH_M,
        "inverter_model": 2,
        "inv_pd_paco": INVERTER_W,
        "inv_pd_pdco": OND_INPUT_W[-1],
        "inv_pd_partload": [0, *100 * OND_INPUT_W / OND_INPUT_W[-1]],
        "inv_pd_efficiency": [0, *100 * OND_OUTPUT_W / OND_INPUT_W],
        "inv_pd_pnt": 0,
        "mppt_low_inverter": 300,
        "mppt_hi_inverter": 1000,
        "inverter_count": INVERTERS,
        "system_capacity": STRING * STRINGS * 0.33,
        "subarray1_modules_per_string": STRING,
        "subarray1_nstrings": STRINGS,
        "subarray1_nmodx": ROW_MODULES,
        "subarray1_nmody": 1,
        "subarray1_shade_mode": 2,
        "subarray1_gcr": GCR[rack],
        "subarray1_tilt": 25 if rack == "fixed" else 0,
        "subarray1_azimuth": azimuth_deg,
        "subarray1_track_mode": int(rack == "tracker"),
        "subarray1_backtrack": int(rack == "tracker"),
        "subarray1_rotlim": 60,
        "subarray1_soiling": [2] * 12,
        "subarray1_nameplate_loss": 1,
        "subarray1_mismatch_loss": 1.5,
        "subarray1_dcwiring_loss": 1,
        "subarray1_diodeconn_loss": 0,
        "acwiring_loss": 0.5,
    }
    for name, value in values.items():
        plant.value(name, value)
    plant.AdjustmentFactors.adjust_constant = 1
    plant.execute(0)
    return plant.Outputs.annual_energy / values["system_capacity"]


def our_yield(folder, weather, rack, azimuth_deg, *, listed=False):
    """Return the same from the files in ``folder``. SAM's default knows no hidden clipping."""
    changes = read_module(Project(), folder / PAN)[0] | read_inverter(Project(), folder / OND)[0]
    changes |= _listed_values() if listed else {"model.cooling": "pvsyst"}
    changes |= {
        "inverter.mpp_v": (300, 1000),
        "model.dc_ac_ratio": STRING * STRINGS * 330 / (INVERTERS * INVERTER_W),
        "model.hidden_clipping": False,
        "rows": STRING * STRINGS // ROW_MODULES,
        "height_m": LENGTH_M,
        "gap_m": LENGTH_M * (1 / GCR[rack] - (np.cos(np.radians(25)) if rack == "fixed" else 1)),
    }
    base = {"model.kind": "electrical", "model.shading": "linear"}
    base |= {"plot.width_m": 2000, "plot.depth_m": 2000}
    facing = {"azimuth_deg": azimuth_deg} if rack == "fixed" else {}
    return Rows(rack, weather, changes | facing, base).score()


def _listed_values():
    diode = listed_module()[
        ["alpha_sc", "a_ref", "I_L_ref", "I_o_ref", "R_sh_ref", "R_s", "Adjust"]
    ]
    light, cell_c = np.array([200.0, 1000, 1000]), np.array([25.0, 25, 50])
    found = pvlib.pvsystem.singlediode(*pvlib.pvsystem.calcparams_cec(light, cell_c, *diode))
    dim, rated, hot = found["p_mp"]
    return {
        "module.temperature_coefficient_pct_k": 100 * (hot / rated - 1) / 25,
        "module.low_light_pct": 100 * (5 * dim / rated - 1),
        "module.glass_angles_deg": (),
        "module.glass_factors": (),
    }
