import pytest

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.state import stars
from pvdesigner.gui.state.selection import Result, Selection
from pvdesigner.simulation.climate import load_weather
from pvdesigner.studies.layout.search.runs import search


@pytest.fixture
def project():
    return read_project("toronto").with_values({"search.evaluations": 200, "search.population": 20})


def test_the_selection_follows_the_search_until_the_user_chooses(project):
    selection = Selection()
    selection.pose(project, load_weather(project))
    *_, earlier, last = search(selection.problem)

    selection.show_result(Result(selection.problem, earlier, settled=True))
    assert selection.place_on_front() is not None
    selection.select_on_front(1)
    chosen = selection.design
    selection.show_result(Result(selection.problem, last, settled=True))

    assert selection.design == chosen and selection.place_in(earlier.front) == 1


def test_only_an_edit_that_changes_scores_poses_a_new_problem(project):
    selection, weather = Selection(), load_weather(project)

    assert selection.pose(project, weather)
    assert not selection.pose(project.with_values({"search.seed": 7}), weather)
    assert selection.pose(project.with_values({"plot.depth_m": 20}), weather)


def test_a_new_star_takes_the_first_free_name(project):
    selection = Selection()
    selection.pose(project, load_weather(project))
    first, second, third = ({**selection.design, "rows": rows} for rows in (2.0, 3.0, 4.0))

    for design in (first, second, first, third):
        project = project.with_values(stars.with_star_toggled(project, design))

    assert [star.name for star in project.starred] == ["Design 2", "Design 1"]
    assert stars.is_starred(project, third) and not stars.is_starred(project, first)
