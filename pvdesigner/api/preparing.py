"""Compile every kernel that the examples and templates use, ahead of the first run."""

import contextlib
import hashlib
import platform
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from pvdesigner.base.errors import InputError
from pvdesigner.base.folders import SYSTEM, own_folder
from pvdesigner.files.project_file import example_names, read_project
from pvdesigner.project.model import Project

_PHYSICS = Path(__file__).parents[1] / "physics"
_SHORT_RUN = {"search.evaluations": 24, "search.population": 8, "search.algorithm": "nsga2"}


@dataclass(frozen=True)
class Preparation:
    progress: float


def is_prepared() -> bool:
    """Say whether :func:`prepare` has finished since the kernels' sources last changed."""
    return _marker().exists()


def prepare() -> Iterator[Preparation]:
    """Do a little of everything with each project. The kernels stay on disk for later processes."""
    from pvdesigner.files.templates import FIELD, ROOF, sized

    projects = [read_project(name) for name in example_names()]
    projects += [sized(it.project(), it.job) for it in (ROOF, FIELD) if it.job]
    projects.sort(key=lambda project: not project.alternatives)  # Real jobs come first.
    steps = [(work, project) for work in (_search, _follow) for project in projects]
    for done, (work, project) in enumerate(steps):
        yield Preparation(done / len(steps))
        work(project.with_values(_SHORT_RUN))
    with contextlib.suppress(OSError):  # Then the next start only checks the kernels again.
        _marker().parent.mkdir(parents=True, exist_ok=True)
        _marker().touch()
    yield Preparation(1.0)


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
        if member.project.has_shading_walls or member.project.is_uneven:
            explain(member, design, traced=True)
        with contextlib.suppress(InputError):  # The sunlight model has no modules.
            member.modules(design)
            member.string_plan(design)


def _marker() -> Path:
    """Return a file whose name changes with all that makes compiled kernels unusable."""
    sources = sorted(_PHYSICS.rglob("*.py"))  # A bundle has none, and its program stands for them.
    changed = [(str(path), path.stat().st_mtime_ns) for path in (Path(sys.executable), *sources)]
    state = repr((changed, version("numba"), platform.node()))
    digest = hashlib.sha256(state.encode()).hexdigest()[:16]
    return own_folder(SYSTEM.user_cache_path) / f"prepared-{digest}"
