import numpy as np
import pandas as pd
import pvlib
import pytest
from PySide6.QtCore import Qt

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.drawings import sun_control
from pvdesigner.gui.drawings.sun_control import SunControl
from pvdesigner.gui.drawings.sun_path import days_of, sun_path
from pvdesigner.simulation.climate import load_weather
from pvdesigner.weather.clear_sky import clear_sky
from pvdesigner.weather.records import Location


@pytest.fixture
def control(qtbot):
    control = SunControl()
    qtbot.addWidget(control)
    control.set_weather(load_weather(read_project("toronto")))
    control.show()
    return control


def test_the_sliders_stop_at_each_sample_of_the_tables_and_nowhere_else(control, qtbot):
    weather = load_weather(read_project("toronto"))
    suns = set()

    for month in range(control.date.maximum() + 1):
        control.date.setValue(month)
        qtbot.keyClick(control.hour, Qt.Key.Key_Home)
        for _ in range(30):
            suns.add(control.sun)
            qtbot.keyClick(control.hour, Qt.Key.Key_Right)

    assert suns == set(zip(weather.sun_elevation_deg, weather.sun_azimuth_deg, strict=True))


def test_a_day_plays_from_sunrise_to_sunset_and_returns(control, qtbot, monkeypatch):
    monkeypatch.setattr(sun_control, "_DAY_MS", 50)
    noon, seen = control.sun, []
    control.changed.connect(lambda *sun: seen.append(sun))

    qtbot.mouseClick(control.play, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: not control.play.isChecked())

    elevations, bearings = np.transpose(seen[:-1])
    assert (elevations > 0).all()
    assert (np.diff(bearings) > 0).all()
    assert bearings[0] < 135 and bearings[-1] > 225
    assert control.sun == noon


def test_the_south_starts_on_its_own_winter_solstice(control):
    control.set_weather(clear_sky(Location(-33.9, 151.2, utc_offset_h=10)))

    elevation, azimuth = control.sun
    assert (control.date_button.text().strip(), control.hour_label.text()) == (
        "21 June",
        "12:00",
    )
    assert elevation == pytest.approx(90 - 33.9 - 23.44, abs=0.1)
    assert np.cos(np.radians(azimuth)) == pytest.approx(1, abs=1e-5)


def test_the_sun_between_hourly_records_agrees_with_pvlib():
    weather = load_weather(read_project("ground-mount"))
    site, path = weather.location, sun_path(weather, 355)
    day = pd.date_range("2021-12-21 14:00", "2021-12-21 20:00", freq="1min", tz="UTC")
    sun = pvlib.solarposition.get_solarposition(day, site.latitude_deg, site.longitude_deg)
    hours = day.hour + day.minute / 60 + site.longitude_deg / 15 + sun.equation_of_time / 60
    stop = path.nearest(10.0)

    assert (path.date, len(days_of(weather))) == ("21 December", 365)
    found = (path.elevation_deg[stop], path.azimuth_deg[stop])
    expected = [np.interp(10.0, hours, sun[name]) for name in ("apparent_elevation", "azimuth")]
    np.testing.assert_allclose(found, expected, atol=0.02)
