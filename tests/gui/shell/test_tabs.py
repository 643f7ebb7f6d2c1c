import pytest

from pvdesigner.files.project_file import read_project
from pvdesigner.gui.shell.tabs import tab_for


@pytest.mark.parametrize(
    ("example", "tab"), [("flat-roof", "layout"), ("miami", "compromise"), ("cigre-mv", "grid")]
)
def test_an_example_belongs_to_the_tab_that_it_is_about(example, tab):
    assert tab_for(read_project(example).with_values({"search.seed": 7})) == tab
