"""Compile every kernel that the examples and templates use, ahead of the first run."""

import contextlib
import gc
import hashlib
import multiprocessing
import platform
import signal
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from pvdesigner.base.errors import InputError
from pvdesigner.base.folders import SYSTEM, own_folder
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.project.model import Project

_PHYSICS = Path(__file__).parents[1] / "physics"
_SHORT_RUN = {"search.evaluations": 24, "search.population": 8, "search.algorithm": "nsga2"}


@dataclass(frozen=True)
class Preparation:
    progress: float


class _Step(NamedTuple):
    work: Callable[[Project], None]
    project: Project


def is_prepared() -> bool:
    """Say whether :func:`prepare` has finished since the kernels' sources last changed."""
    return _marker().exists()


def prepare(*, on_two_cores: bool = False) -> Iterator[Preparation]:
    """Do a little of everything with each project. The kernels stay on disk for later processes.

    A process compiles one kernel at a time. So ``on_two_cores`` starts a second for the sites with
    obstacles, which need other kernels than the rest and take about as long.
    """
    steps = _steps(sorted(_projects(), key=lambda it: not it.alternatives))  # Real jobs come first.
    helper = None
    if on_two_cores and not is_prepared():
        helper = multiprocessing.get_context("spawn").Process(target=_help, daemon=True)
        helper.start()
        steps.sort(key=lambda step: step.project.has_shading_walls)
    for done, (work, project) in enumerate(steps):
        yield Preparation(done / len(steps))
        if helper and project.has_shading_walls:
            helper.join()  # The step then only loads its kernels, or shows the helper's fault.
        work(project)
    with contextlib.suppress(OSError):  # Then the next start only checks the kernels again.
        _marker().parent.mkdir(parents=True, exist_ok=True)
        _marker().touch()
    yield Preparation(1.0)


def collect_less_garbage() -> None:
    """Suit a process to compiling, which makes millions of objects and keeps most."""
    gc.set_threshold(100_000)


def _projects() -> list[Project]:
    from pvdesigner.files.templates import FIELD, ROOF, sized

    projects = [read_project(name) for name in example_names()]
    projects += [sized(it.project(), it.job) for it in (ROOF, FIELD) if it.job]
    return [project.with_values(_SHORT_RUN) for project in projects]


def _steps(projects: list[Project]) -> list[_Step]:
    return [_Step(work, project) for work in (_search, _follow, _trace) for project in projects]


def _help() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle.
    collect_less_garbage()
    for work, project in _steps([it for it in _projects() if it.has_shading_walls]):
        work(project)


def _search(project: Project) -> None:
    from pvdesigner.studies.layout.search.runs import search
    from pvdesigner.studies.layout.study import Study

    with contextlib.suppress(InputError):  # So short a run may find nothing that fits.
        for _ in search(Study(project)):
            pass


def _follow(project: Project) -> None:
    """Do what the window does for a chosen design."""
    from pvdesigner.studies.layout.explanation import explain
    from pvdesigner.studies.layout.problem import EXTRAS
    from pvdesigner.studies.layout.study import Study

    for member in Study(project).members.values():
        design = member.layout.typical()
        member.score(design, EXTRAS)
        explain(member, design)
        with contextlib.suppress(InputError):  # The sunlight model has no modules.
            member.modules(design)
            member.string_plan(design)


def _trace(project: Project) -> None:
    """Trace a design of two rows, which needs the same kernels as a whole field."""
    from pvdesigner.studies.layout.explanation import explain
    from pvdesigner.studies.layout.problem import LayoutProblem

    if project.has_shading_walls or project.is_uneven:
        few = {"mounting.rows": (2, 2)} if project.mounting.has_rows else {}
        problem = LayoutProblem(project.with_values(few))
        explain(problem, problem.layout.typical(), traced=True)


def _marker() -> Path:
    """Return a file whose name changes with all that makes compiled kernels unusable."""
    sources = sorted(_PHYSICS.rglob("*.py"))  # A bundle has none, and its program stands for them.
    changed = [(str(path), path.stat().st_mtime_ns) for path in (Path(sys.executable), *sources)]
    state = repr((changed, version("numba"), platform.node()))
    digest = hashlib.sha256(state.encode()).hexdigest()[:16]
    return own_folder(SYSTEM.user_cache_path) / f"prepared-{digest}"
