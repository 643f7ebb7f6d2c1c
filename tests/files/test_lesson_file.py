import re

import pytest

from pvdesigner import InputError
from pvdesigner.base.assets import asset
from pvdesigner.files.lesson_file import read_lesson
from pvdesigner.files.project_file import read_project

ONE = '[[questions]]\ntext = "Why?"\n'


@pytest.fixture
def read(tmp_path):
    def read_(text, encoding="utf-8"):
        (tmp_path / "week 3.toml").write_bytes(text.encode(encoding))
        return read_lesson(tmp_path / "week 3.toml")

    return read_


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_manuals_sample_reads_as_any_editor_saves_it(read, encoding):
    manual = asset("docs", "reference", "classroom.md").read_text(encoding="utf-8")
    sample = re.search("```toml\n(.*?)```", manual, re.DOTALL)[1]

    lesson = read(sample.replace("\n", "\r\n"), encoding)

    assert (lesson.title, lesson.options.hide_answers) == ("Homework 1: tilt", True)
    assert [question.tab for question in lesson.questions] == ["layout", "orientation"]
    assert "20°" in lesson.questions[0].text and lesson.project.plot.depth_m == 20


def test_one_question_is_a_lesson_named_after_its_file(read):
    lesson = read(ONE + 'tab = " Grid"\ninputs = "search.seed"')

    assert lesson.title == lesson.project.title == "week 3" and lesson.marks_answers
    assert (lesson.questions[0].tab, lesson.questions[0].inputs) == ("grid", ("search.seed",))


def test_the_project_may_be_an_example_or_a_file_and_paths_start_at_their_own_file(read, tmp_path):
    (tmp_path / "sub").mkdir()
    weather = 'source = "file"\npath = "year.epw"'
    (tmp_path / "sub" / "roof.toml").write_text(f'title = "Roof"\n[weather]\n{weather}')

    assert read('project = "Miami"\n' + ONE).project == read_project("miami")
    saved = read("project = 'sub\\roof.toml'\n" + ONE)
    assert (saved.title, saved.project.weather.path) == ("Roof", str(tmp_path / "sub" / "year.epw"))
    assert read(f"{ONE}[project.weather]\n{weather}").project.weather.path == str(
        tmp_path / "year.epw"
    )


def test_a_number_is_right_within_its_tolerance_or_else_two_per_cent(read):
    stated, usual = read(f"{ONE}number = 2.6\ntolerance = 0.1\n{ONE}number = -50").questions

    assert [stated.accepts(it) for it in (2.49, 2.5, 2.7, 2.71)] == [False, True, True, False]
    assert [usual.accepts(it) for it in (-51.1, -51, -49, 50)] == [False, True, True, False]


def test_a_lesson_can_keep_the_losses_of_the_first_release(read):
    project = '[project]\nformat_version = 2\n[project.model]\nkind = "electrical"'

    assert read(ONE + project).project.model.lumped_loss_pct == 14


def test_changes_hold_until_the_next_question_that_has_some(read):
    deep, wide = "changes = { plot.depth_m = 30 }\n", 'changes = { "plot.width_m" = 9 }\n'

    first, second, third, fourth = read(ONE + ONE + deep + ONE + ONE + wide).projects

    assert third is second and second.plot.depth_m == 30
    assert (fourth.plot.depth_m, fourth.plot.width_m) == (first.plot.depth_m, 9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no questions. Put [[questions]]"),
        ('[questions]\ntext = "Why?"', "no questions. Put [[questions]]"),
        ('[[question]]\ntext = "Why?"', "Did you mean “questions”?"),
        ("[plot]\ndepth_m = 3", "a project, not a lesson"),
        ("[[questions]]\ntext = “Why?”", "straight quotes"),
        (ONE + '[[questions]]\nanswer = "So."', "question 2, text: there is none"),
        (ONE + "answer = 2.5", "question 1, answer: cannot use 2.5. Give text in quotes"),
        (ONE + "hide_answers = true", "hide_answers: this key belongs at the top"),
        ('hide_answer = "yes"\n' + ONE, "Did you mean “hide_answers”?"),
        (ONE + 'tab = "plan"', "one of “layout”, “compare”"),
        (ONE + 'inputs = ["search.sead"]', "Did you mean “search.seed”?"),
        (ONE + 'inputs = ["a", "b", "c", "d"]', "more than 3 keys"),
        (ONE + "[project.plot]\ndepth_m = -1", "in its project, plot.depth_m"),
        ('project = "lost.toml"\n' + ONE, "neither a file beside the lesson nor an example"),
        ('project = "week 3.toml"\n' + ONE, "this is a lesson, not a project"),
        (ONE + 'choices = ["a", "a"]', "2 to 6 different choices"),
        (ONE + 'choices = ["a", "b"]\ncorrect = 3', "correct: there are 2 choices"),
        (ONE + 'choices = ["a", "b"]\nnumber = 3', "choices or a number"),
        (ONE + 'number = "many"', "question 1, number:"),
        (ONE + "number = 1\ntolerance = -1", "question 1, tolerance:"),
        (ONE + 'picture = "lost.png"', "is not there. Copy it beside the lesson"),
        ('picture = "week 3.toml"\n' + ONE, "is not a PNG, JPEG or SVG file"),
        (ONE + "changes = { plot.dept_m = 3 }", "Did you mean “depth_m”?"),
        (ONE + 'show = ["phase"]', "show: “phase” is not one of: population"),
        (ONE + 'race = "speed"', "use one of: algorithm"),
        (ONE + "hour = 9", "give the day of the year too"),
        pytest.param(ONE * 101, "more than 100 questions", id="many"),
        pytest.param(ONE.replace("Why", "Why " * 300), "1,000 characters", id="long"),
    ],
)
def test_a_fault_is_named_with_its_place_and_remedy(read, text, message):
    with pytest.raises(InputError, match=rf"week 3\.toml: .*{re.escape(message)}"):
        read(text)
