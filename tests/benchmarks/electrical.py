"""The electrical model's speed against PVWatts v8 on the same year, and its memory."""

import numpy as np
import pandas as pd

import pvdesigner
from tests.benchmarks.measure import fastest_s, peak_mb
from tests.simulation.pvwatts import GREENSBORO, pvwatts

DESIGNS = 10_000


def design_year_s(changes, rows=15, count=DESIGNS):
    """Return the time for each design of one call of the public ``evaluate``."""
    project = pvdesigner.load_project("ground-mount").with_values(changes)
    random = np.random.default_rng(1)
    designs = pd.DataFrame(
        {
            "rows": rows,
            "height_m": random.choice([2.28, 4.56], count),
            "tilt_deg": random.uniform(5, 45, count),
            "gap_m": random.uniform(1, 6, count),
            "azimuth_deg": 180.0,
            "clearance_m": random.uniform(0.5, 1.5, count),
        }
    )
    return fastest_s(lambda: pvdesigner.evaluate(project, designs)) / count


def main():
    peer = pvwatts(GREENSBORO, 25, 0.35)
    peer_s = fastest_s(lambda: peer.execute(0))
    print(f"PVWatts v8: {1e3 * peer_s:.0f} ms a design-year")
    for label, changes, count, target in (
        ("Monofacial", {}, DESIGNS, " (target: at least 5,000)"),
        ("Monofacial, electrical shading", {"model.shading": "electrical"}, DESIGNS, ""),
        ("Monofacial, a small batch", {}, 1000, ""),
        ("Bifacial", {"module.bifaciality": 0.8}, DESIGNS, ""),
    ):
        own_s = design_year_s(changes, count=count)
        print(
            f"{label}, {count:,} designs: {1e6 * own_s:.1f} µs, "
            f"{peer_s / own_s:,.0f} times as fast{target}"
        )
    large = {"plot.depth_m": 6000, "mounting.rows": (1, 500)}
    ratio = design_year_s(large, rows=500) / design_year_s(large, rows=10)
    print(f"500 rows take {ratio:.2f} times as long as 10 (target: under 2)")
    print(f"Peak memory, PVWatts included: {peak_mb():.0f} MB (target: under 800)")


if __name__ == "__main__":
    main()
