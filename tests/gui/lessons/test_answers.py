"""The lessons' geometry against pvlib and arithmetic. test_questions.py checks the window."""

import numpy as np
import pvlib

from pvdesigner.files.lesson_file import built_in_lessons
from pvdesigner.gui.drawings.sun_path import days_of, sun_path
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.studies.layout.problem import LayoutProblem

SHADING, _, _, TRACKERS, *_ = built_in_lessons()


def says(lesson, number, *phrases):
    return all(phrase in lesson.questions[number - 1].answer for phrase in phrases)


def test_shading_and_spacing():
    study = LayoutProblem(SHADING.project)
    rows = study.layout.typical()

    def noon(month):
        path = sun_path(study.weather, days_of(study.weather)[month - 1])
        return path.elevation_deg[path.nearest(12)], path.azimuth_deg[path.nearest(12)]

    def caption(gap_m, month):
        return side_shapes(study.layout.placement({**rows, "gap_m": gap_m}), *noon(month)).caption

    (december, bearing), (june, _) = noon(12), noon(6)
    shade = pvlib.shading.shaded_fraction1d(
        90 - december, bearing, 90, 35, collector_width=2, pitch=1 + 2 * np.cos(np.radians(35))
    )
    assert says(SHADING, 1, f"{100 * shade:.0f} %", f"{december:.0f}°", f"{june:.0f}°")
    assert f"{100 * shade:.0f} %" in caption(1, 12) and "No row" in caption(1, 6)

    assert says(SHADING, 2, f"{december:.1f}°", "2.6 m")
    assert "Shade" in caption(2.55, 12) and "No row" in caption(2.65, 12)


def test_trackers_and_backtracking():
    declination, hour_angles = np.radians(-23.44), np.radians([-30, -60])
    place = np.radians(TRACKERS.project.site.latitude_deg), hour_angles, declination
    zenith = pvlib.solarposition.solar_zenith_analytical(*place)
    sun = np.degrees([zenith, pvlib.solarposition.solar_azimuth_analytical(*place, zenith)])

    turned = pvlib.tracking.singleaxis(*sun, axis_azimuth=180, max_angle=60, gcr=2.28 / 4.28)
    shade = pvlib.shading.shaded_fraction1d(*sun[:, 1], 180, -60, collector_width=2.28, pitch=4.28)

    at_ten, at_eight = -turned["tracker_theta"]
    assert says(TRACKERS, 1, f"{at_ten:.0f}° at 10:00 and {at_eight:.0f}° at 8:00")
    assert says(TRACKERS, 2, f"shade {100 * shade:.0f} %")
