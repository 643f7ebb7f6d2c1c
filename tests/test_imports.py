import os
import runpy
import sys
from graphlib import TopologicalSorter

import grimp
import pytest

import pvdesigner


def test_no_module_imports_itself_by_any_way_round():
    graph = grimp.build_graph("pvdesigner", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    # A circle raises an error that lists its modules. Late imports and type checks count too.
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


@pytest.mark.parametrize(("system", "threads"), [("win32", "1"), ("linux", None)])
def test_openblas_starts_no_threads_on_windows(monkeypatch, system, threads):
    variables = {}
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", system)
        patch.setattr(os, "environ", variables)
        runpy.run_path(pvdesigner.__file__)

    assert variables.get("OPENBLAS_NUM_THREADS") == threads
