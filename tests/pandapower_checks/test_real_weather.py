"""pandapower and pvlib confirm the headline's plant in the hours of real weather."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pvlib
import pytest

pytest.importorskip("pandapower")

import pvdesigner
from pvdesigner.files.networks.template import studied_network
from pvdesigner.studies.hosting.design import check_power
from tests.pandapower_checks.reference import example_net, load_factors
from tests.pandapower_checks.test_planning import worst_shares

pytestmark = pytest.mark.filterwarnings("ignore")
FILES = ("zurich_kloten_meteonorm.epw", "sydney_iwec.epw")


def power_mw(sites, path):
    """Return the power at each bus from pvlib's own reading of the file.

    The records keep their years. In another year of the leap cycle, the sun of the same date
    stands up to 0.3° away, which changes a bright hour's light on a plane by up to 0.2 %.
    """
    records, head = pvlib.iotools.read_epw(path)
    records.index += pd.Timedelta(minutes=30)
    place = pvlib.location.Location(head["latitude"], head["longitude"], altitude=head["altitude"])
    sun = place.get_solarposition(records.index)
    sky = records.dni * (sun.apparent_elevation > 0), records.ghi, records.dhi
    planes = {(site.tilt_deg, site.azimuth_deg) for site in sites}
    light = {
        plane: pvlib.irradiance.get_total_irradiance(
            *plane, sun.apparent_zenith, sun.azimuth, *sky, albedo=0.2
        ).poa_global
        for plane in planes
    }
    power = pd.DataFrame(0.0, index=records.index, columns=sorted({site.bus for site in sites}))
    for site in sites:
        power[site.bus] += site.capacity_mwp * light[site.tilt_deg, site.azimuth_deg] / 1000
    if head["latitude"] < 0:  # The load follows the seasons, and only the month is read.
        power.index += pd.DateOffset(months=6)
    return power


def undominated(power):
    """Return the hours that no other passes in the power at every bus with no more load."""
    table = np.column_stack([power.to_numpy(), -load_factors(power.index)])
    kept = []
    for row in np.argsort(-table.sum(axis=1)):
        if not (table[kept] >= table[row]).all(axis=1).any():
            kept.append(row)
    return power.iloc[kept]


def distinct(power):
    """Return every hour of daylight, and one night's hour for each load."""
    return power[~power.assign(load=load_factors(power.index)).duplicated().to_numpy()]


def worst_of_the_headline(name, path, choose):
    result = pvdesigner.hosting(pvdesigner.load_project(name, weather=path))
    for case in result.cases.values():
        hours = choose(power_mw(case.sites, path))
        yield worst_shares(example_net(name), hours, has_stations=name == "oberrhein").max()


@pytest.mark.parametrize(("name", "file"), [("cigre-mv", FILES[0]), ("oberrhein", FILES[1])])
def test_the_headline_keeps_every_limit_in_the_hours_that_can_be_hardest(weather_dir, name, file):
    """``python -m tests.pandapower_checks.test_real_weather FOLDER`` checks every hour."""
    for worst in worst_of_the_headline(name, weather_dir / file, undominated):
        assert 0.999 < worst <= 1


def test_a_designs_export_limit_holds_and_1_pct_more_does_not(weather_dir):
    """The kernels are not installed here, so pvlib's 6 MWp facing west stand in for a design."""
    path, plant = weather_dir / FILES[0], SimpleNamespace(bus=11, capacity_mwp=6)
    plant.tilt_deg, plant.azimuth_deg = 25, 250
    power, project = power_mw([plant], path), pvdesigner.load_project("cigre-mv", weather=path)

    *_, last = check_power(project, studied_network(project), 11, 6000, 1000 * power[11].to_numpy())

    for factor, holds in ((1, True), (1.01, False)):
        limited = power.clip(upper=factor * last.result.export_limit_kw / 1000)
        assert (worst_shares(example_net("cigre-mv"), undominated(limited)).max() <= 1) == holds


if __name__ == "__main__":
    import sys

    for example in ("cigre-mv", "oberrhein"):
        for file in FILES:
            shares = worst_of_the_headline(example, f"{sys.argv[1]}/{file}", distinct)
            print(example, file, "uses of its tightest limit:", *(f"{it:.4%}" for it in shares))
