"""``pvdesigner.hosting``."""

from collections import deque
from collections.abc import Iterator
from typing import Literal

from pvdesigner.api.projects import ProjectLike, with_options
from pvdesigner.base.arrays import Design
from pvdesigner.files.networks.template import studied_network
from pvdesigner.physics.power_flow.network import BusId
from pvdesigner.project.hosting import CandidateSite
from pvdesigner.project.model import Project
from pvdesigner.studies.hosting.connection import CheckProgress, run_connection
from pvdesigner.studies.hosting.outcome.results import HostingResult, HostingSnapshot
from pvdesigner.studies.hosting.study import run_hosting


def hosting(
    project: ProjectLike,
    *,
    days: Literal["seasons", "year"] | None = None,
    method: Literal["lp", "ga"] | None = None,
    seed: int | None = None,
    per_bus: bool | None = None,
) -> HostingResult:
    """Find the most PV energy that the project's network can host, with and without turning sites.

    Options default to the keys of the same name in the project's ``hosting`` section. Raises
    InputError if the network cannot be read, or is outside its limits without PV.
    """
    options = {"days": days, "method": method, "seed": seed, "per_bus": per_bus}
    changed = with_options(project, {f"hosting.{key}": value for key, value in options.items()})
    result = deque(hosting_snapshots(changed), maxlen=1)[0].result
    assert result is not None
    return result


def hosting_snapshots(project: Project) -> Iterator[HostingSnapshot]:
    """Read the project's network, and run the study on it step by step."""
    return run_hosting(project, studied_network(project))


def connection_snapshots(project: Project, plant: CandidateSite) -> Iterator[CheckProgress]:
    """Read the project's network, and check one plant on it step by step."""
    return run_connection(project, studied_network(project), plant)


def design_connection_snapshots(
    project: Project, design: Design, bus: BusId
) -> Iterator[CheckProgress]:
    """Read the project's network, and check a design of the layout study on it step by step."""
    from pvdesigner.studies.hosting.design import run_design_connection  # Loads the kernels.

    return run_design_connection(project, studied_network(project), bus, design)
