"""The electrical model's speed against PVWatts v8 on the same year, and its memory."""

import numpy as np
import pandas as pd

import pvdesigner
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.benchmarks.measure import fastest_s, peak_mb
from tests.simulation.pvwatts import GREENSBORO, pvwatts

DESIGNS = 10_000
BIFACIAL = {"module.bifaciality": 0.8}
TRACKER = {"mounting.kind": "tracker", "limits.top_height_m": 6}
CASES = (
    ("Fixed", {}, 15_000),
    ("Fixed, bifacial", BIFACIAL, 5000),
    ("Tracker", TRACKER, 5000),
    ("Tracker, bifacial", TRACKER | BIFACIAL, 4000),
    ("East-west", {"mounting.kind": "east-west"}, 4000),
    ("Mirrors", {"mounting.mirrors": True}, 4000),
)


def design_year_s(changes, rows=15):
    """Return the time for each design of one call of the public ``evaluate``."""
    project = pvdesigner.load_project("ground-mount").with_values(changes)
    random = np.random.default_rng(1)
    variables = {
        "rows": rows,
        "height_m": random.choice([2.28, 4.56], DESIGNS),
        "tilt_deg": random.uniform(5, 45, DESIGNS),
        "gap_m": random.uniform(1, 6, DESIGNS),
        "azimuth_deg": 90.0 if project.mounting.kind == "east-west" else 180.0,
        "clearance_m": random.uniform(0.5, 1.5, DESIGNS),
        "ridge_gap_m": 0.05,
        "max_rotation_deg": random.uniform(45, 60, DESIGNS),
        "axis_azimuth_deg": 180.0,
    }
    designs = pd.DataFrame({it.name: variables[it.name] for it in LayoutProblem(project).variables})
    return fastest_s(lambda: pvdesigner.evaluate(project, designs)) / DESIGNS


def main():
    peer = pvwatts(GREENSBORO, 25, 0.35)
    for label, changes, target in CASES:
        peer_s, own_s = fastest_s(lambda: peer.execute(0)), design_year_s(changes)
        print(
            f"{label}: {1e6 * own_s:.1f} µs against {1e3 * peer_s:.0f} ms for PVWatts v8, "
            f"{peer_s / own_s:,.0f} times as fast (target: at least {target:,})"
        )
    large = {"plot.depth_m": 6000, "mounting.rows": (1, 500)}
    ratio = design_year_s(large, rows=500) / design_year_s(large, rows=10)
    print(f"500 rows take {ratio:.2f} times as long as 10 (target: under 2)")
    print(f"Peak memory, PVWatts included: {peak_mb():.0f} MB (target: under 800)")


if __name__ == "__main__":
    main()
