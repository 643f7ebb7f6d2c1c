"""The lessons' geometry against pvlib and arithmetic. test_questions.py checks the window."""

import numpy as np
import pvlib

from pvdesigner.files.lesson_file import built_in_lessons
from pvdesigner.gui.drawings.sun_path import days_of, sun_path
from pvdesigner.mountings.drawing.side import side_shapes
from pvdesigner.studies.layout.problem import LayoutStudy

SHADING = built_in_lessons()[0]


def says(lesson, number, *phrases):
    return all(phrase in lesson.questions[number - 1].answer for phrase in phrases)


def test_shading_and_spacing():
    study = LayoutStudy(SHADING.project)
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
