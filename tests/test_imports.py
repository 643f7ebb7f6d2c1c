from graphlib import TopologicalSorter

import grimp


def test_no_module_imports_itself_by_any_way_round():
    graph = grimp.build_graph("pvdesigner", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    # A circle raises an error that lists its modules. Late imports and type checks count too.
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)
