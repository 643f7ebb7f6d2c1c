from PySide6.QtWidgets import QWidget

from pvdesigner.gui.jobs import numerics, worker


def test_a_job_waits_for_the_first_paint_and_the_one_ready_signal(qtbot, monkeypatch):
    loader, heard = numerics.Numerics(), []
    monkeypatch.setattr(numerics, "LIBRARIES", ("json",))
    monkeypatch.setattr(worker, "numerics", lambda: loader)
    window = QWidget()
    qtbot.addWidget(window)
    loader.hold()
    loader.load_after_first_paint(window)
    loader.ready.connect(lambda: heard.append("ready"))
    background = worker.Background()
    background.request(lambda: heard.append("job"))
    qtbot.wait(30)
    assert not heard

    with qtbot.waitSignal(background.done):
        window.show()
    loader.when_ready(lambda: heard.append("late"))

    assert heard == ["ready", "job", "late"]
