import os
import re
import runpy
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

import pvdesigner


def test_no_module_imports_itself_by_any_way_round():
    graph = grimp.build_graph("pvdesigner", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    # A circle raises an error that lists its modules. Late imports and type checks count too.
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_no_two_public_classes_share_a_name():
    sources = (path.read_text("utf-8") for path in Path(pvdesigner.__file__).parent.rglob("*.py"))
    names = Counter(name for text in sources for name in re.findall(r"(?m)^class ([A-Z]\w*)", text))
    assert len(names) > 100 and [name for name, count in names.items() if count > 1] == []


@pytest.mark.parametrize(("system", "threads"), [("win32", "1"), ("linux", None)])
def test_openblas_starts_no_threads_on_windows(monkeypatch, system, threads):
    variables = {}
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        patch.setattr(os, "environ", variables)
        runpy.run_path(pvdesigner.__file__)

    assert variables.get("OPENBLAS_NUM_THREADS") == threads
