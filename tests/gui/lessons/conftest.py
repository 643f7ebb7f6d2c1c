import pytest

from tests.gui.layout.tab import Tab
from tests.gui.lessons.student import Student


@pytest.fixture
def tab(open_window, qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("PVDESIGNER_HOME", str(tmp_path / "home"))  # No earlier student's answers.
    return Tab(open_window(), qtbot)


@pytest.fixture(params=["at a desk", "presenting"])
def student(request, tab):
    student = Student(tab, request.param == "presenting")
    yield student
    assert student.is_done or student.strip.title.endswith("Summary"), "A question is left."
