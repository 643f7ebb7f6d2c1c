"""The examples with the losses for which other programs' figures were recorded."""

import pvdesigner

PVWATTS_LOSSES = {"model.lumped_loss_pct": 14, "model.hidden_clipping": False}
_OWN = {
    "ground-mount": {"model.shading": "linear", "costs.fixed": 60_000, "costs.land_per_m2": 4},
    "flat-roof": {"model.heat_loss_w_m2_k": 20, "model.wind_heat_loss_w_s_m3_k": 6.84},
}


def reference_project(example, *files, **more):
    project = pvdesigner.load_project(example, *files, **more)
    return project.with_values(PVWATTS_LOSSES | _OWN[example]) if example in _OWN else project
