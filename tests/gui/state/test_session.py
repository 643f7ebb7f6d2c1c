import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.files.project_file import read_project
from pvdesigner.gui.jobs.qt_host import QtHost
from pvdesigner.gui.state.host import Host
from pvdesigner.gui.state.session import Session


@pytest.fixture
def session():
    return Session(read_project("toronto"))


def test_undo_returns_to_the_saved_state_and_a_new_edit_ends_redo(session):
    session.edit({"plot.depth_m": 14})
    session.edit({"plot.depth_m": 15})
    session.undo()
    assert (session.project.plot.depth_m, session.dirty) == (14, True)
    session.undo()
    assert (session.dirty, session.can_undo) == (False, False)
    session.redo()
    assert session.project.plot.depth_m == 14
    session.edit({"plot.depth_m": 20})
    assert not session.can_redo


def test_refused_edit_changes_nothing(session):
    with pytest.raises(InputError, match="out of range"):
        session.edit({"plot.width_m": 9, "plot.depth_m": -1})
    assert (session.dirty, session.can_undo) == (False, False)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (("npv", "lcoe"), ("energy", "cost")),
        (("lcoe", "energy"), ("cost", "energy")),
        (("cost", "capacity"), ("cost", "energy")),
        (("land", "winter-energy"), ("land", "winter-energy")),
    ],
)
def test_leaving_the_electrical_model_keeps_the_objectives_usable(session, before, after):
    keys = ("search.first_objective", "search.second_objective")
    session.edit({"model.kind": "electrical", **dict(zip(keys, before, strict=True))})
    session.edit({"model.kind": "incident"})
    assert tuple(map(session.project.value, keys)) == after


def test_choosing_the_other_objective_swaps_them(session):
    session.edit({"search.first_objective": "cost"})
    assert session.project.search.second_objective == "energy"


def test_site_and_weather_follow_the_source_and_undo(qtbot):
    session = Session(read_project("toronto"), host=QtHost())
    session.edit({"weather.source": "miami"})
    assert session.weather is None
    assert session.project.location.latitude_deg == pytest.approx(25.8, abs=0.1)
    qtbot.waitUntil(lambda: session.weather is not None, timeout=60_000)
    assert len(session.weather.ghi) == 8760

    session.undo()
    assert session.weather.tabulated


@pytest.mark.parametrize("host", [Host, QtHost])
def test_missing_weather_file_is_an_error_beside_a_usable_project(qtbot, tmp_path, host):
    changes = {"weather.source": "file", "weather.path": str(tmp_path / "gone.epw")}
    session = Session(read_project("toronto").with_values(changes), host=host())
    qtbot.waitUntil(lambda: session.weather_error is not None, timeout=60_000)
    assert "gone.epw" in str(session.weather_error)


def test_without_a_window_listeners_hear_of_an_edit_and_the_weather_is_there_at_once(session):
    heard = []
    session.project_changed.connect(lambda: heard.append(session.project.weather.source))
    session.edit({"weather.source": "miami"})
    assert heard == ["miami"]
    assert len(session.weather.ghi) == 8760
