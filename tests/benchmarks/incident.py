"""The sunlight model's speed against pvlib's infinite sheds, and on ten years of minutes."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from pvlib.bifacial.infinite_sheds import get_irradiance_poa

import pvdesigner
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.explanation import explain
from pvdesigner.studies.layout.problem import LayoutProblem
from tests.benchmarks.measure import fastest_s
from tests.benchmarks.minute_weather import write_minute_weather

DESIGNS = 50_000


def random_designs(project):
    random = np.random.default_rng(1)
    variables = LayoutProblem(project).variables
    designs = pd.DataFrame({v.name: random.uniform(v.low, v.high, DESIGNS) for v in variables})
    return designs.round({"rows": 0})


def pvlib_s(weather, designs):
    """Return pvlib's time for a design-year, with arrays in and the sun's position known."""

    def score():
        for design in designs.itertuples():
            tilt = np.radians(design.tilt_deg)
            pitch = design.gap_m + design.height_m * np.cos(tilt)
            middle = design.clearance_m + design.height_m * np.sin(tilt) / 2
            get_irradiance_poa(
                *(design.tilt_deg, design.azimuth_deg, zenith, weather.sun_azimuth_deg),
                *(design.height_m / pitch, middle, pitch, weather.ghi, weather.dhi, weather.dni),
                albedo=0.0,
            )["poa_global"].sum()

    zenith = 90 - weather.sun_elevation_deg
    return fastest_s(score, 3) / len(designs)


def main():
    project = pvdesigner.load_project("toronto").with_values({"weather.source": "greensboro"})
    designs = random_designs(project)
    peer_s = pvlib_s(load_weather(project), designs[:30])
    hourly_s = fastest_s(lambda: pvdesigner.evaluate(project, designs))
    print(f"pvlib: {1e3 * peer_s:.2f} ms a design-year")
    print(f"evaluate, {DESIGNS:,} designs: {1e6 * hourly_s / DESIGNS:.2f} µs a design-year")
    print(f"Ratio: {peer_s * DESIGNS / hourly_s:,.0f} (target: at least 1,000)")

    with tempfile.TemporaryDirectory() as folder:
        path = write_minute_weather(Path(folder, "minutes.csv"), 10)
        project = pvdesigner.load_project("toronto", weather=path)
        minutes_s = fastest_s(lambda: pvdesigner.evaluate(project, designs))
        study, sample = LayoutProblem(project), designs[:20].to_dict("records")
    full = [explain(study, design).monthly_mwh.sum() for design in sample]
    error = np.abs(study.score(sample)["energy_mwh"] / full - 1).max()
    print(f"Ten years of minutes over an hourly year: {minutes_s / hourly_s:.2f} (at most 1.5)")
    print(f"Largest difference from the full sum: {100 * error:.4f} % (at most 0.05)")


if __name__ == "__main__":
    main()
