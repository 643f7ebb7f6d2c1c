import copy
import json
import pickle

import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice

NOTICE = Notice("too-deep", "The plot is too deep.", "Shorten it.", "plot.depth_m")


def test_a_notice_reads_as_text():
    assert json.dumps([NOTICE]) == '["The plot is too deep. Shorten it."]'


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))])
def test_its_parts_reach_another_process(copied):
    error = copied(InputError(NOTICE))

    assert vars(copied(NOTICE)) == vars(error.notice) == vars(NOTICE)
    assert str(error) == "plot.depth_m: The plot is too deep. Shorten it."


def test_an_error_in_a_file_keeps_its_code_and_key():
    error = InputError(NOTICE).within("roof.toml")

    assert (error.code, error.key) == ("too-deep", "plot.depth_m")
    assert str(error) == "roof.toml: plot.depth_m: The plot is too deep. Shorten it."
