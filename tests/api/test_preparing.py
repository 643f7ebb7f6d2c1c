"""Compiling ahead of the first run."""

from pvdesigner.api.preparing import is_prepared, prepare


def test_two_processes_prepare_every_example_without_a_word(capfd):
    assert not is_prepared()

    progress = [step.progress for step in prepare(on_two_cores=True)]

    assert progress == sorted(progress)
    assert (progress[0], progress[-1]) == (0, 1)
    assert is_prepared()
    assert tuple(capfd.readouterr()) == ("", "")
