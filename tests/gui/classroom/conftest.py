import pytest

from tests.gui.layout.tab import Tab


@pytest.fixture
def tab(open_window, qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("PVDESIGNER_HOME", str(tmp_path / "home"))  # No earlier student's answers.
    return Tab(open_window(), qtbot)
