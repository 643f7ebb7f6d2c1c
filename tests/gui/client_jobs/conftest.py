import pytest

from tests.gui.client_jobs.user import User


@pytest.fixture
def user(open_window, qtbot, monkeypatch):
    return User(open_window(), qtbot, monkeypatch)
