"""A template: a network's tables in one folder with its sites and load profiles."""

import contextlib
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import Any

from pvdesigner.base.errors import InputError
from pvdesigner.base.notices import Notice
from pvdesigner.files.networks.lists import profiles_csv, read_profiles, read_sites, sites_csv
from pvdesigner.files.networks.reading import project_network
from pvdesigner.files.networks.tables import network_tables, tables_beside
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.project.model import Project
from pvdesigner.studies.hosting.model.problem import candidate_sites

LIST_FILES = {"sites": "sites", "load_profiles": "profiles"}
"""The file that holds each list of the ``hosting`` section."""


def template(project: Project, network: Network) -> dict[str, str]:
    """Return a project's network, sites and load profiles as CSV, by file name."""
    settings = project.hosting
    return network_tables(network) | {
        "sites.csv": sites_csv(candidate_sites(settings, network)),
        "profiles.csv": profiles_csv(settings.load_profiles or settings.all_profiles()),
    }


def folder_lists(
    project: Project, keys: Collection[str] = LIST_FILES
) -> tuple[dict[str, Any], list[Notice]]:
    """Return the changes that take in the lists beside the network's tables, and any warnings.

    A list that only repeats the form's fields is left to them, so that they stay in force.
    """
    changes: dict[str, Any] = {}
    warnings: list[Notice] = []
    if files := {key: file for key, file in _list_files(project).items() if key in keys}:
        network = project_network(project.hosting)
        plain = project.with_values({f"hosting.{key}": () for key in LIST_FILES})
    for key, file in files.items():
        entries = _read(key, file, project, warnings)
        changes[f"hosting.{key}"] = () if entries == _in_use(key, plain, network) else entries
    return changes, warnings


def studied_network(project: Project) -> Network:
    """Return the project's network, with a warning of any list in its folder that is not in use."""
    network = project_network(project.hosting)
    return replace(network, warnings=(*network.warnings, *_unused_lists(project, network)))


def _unused_lists(project: Project, network: Network) -> list[Notice]:
    warnings = []
    for key, file in _list_files(project).items():
        with contextlib.suppress(InputError):
            entries = _read(key, file, project, [])
            if entries in (getattr(project.hosting, key), _in_use(key, project, network)):
                continue
        name = file.stem.lower()
        fact = f"{file.name} differs from the {name} in use."
        remedy = f"To use it, import it in the Grid tab, or give --{name}."
        warnings.append(Notice("list-unused", fact, remedy))
    return warnings


def _list_files(project: Project) -> dict[str, Path]:
    settings = project.hosting
    found = tables_beside(Path(settings.network_path)) if settings.network == "file" else {}
    return {key: found[name] for key, name in LIST_FILES.items() if name in found}


def _read(key: str, file: Path, project: Project, warnings: list[Notice]) -> tuple[Any, ...]:
    if key == "load_profiles":
        return read_profiles(file, project.clock, warnings.append)
    sites, notes = read_sites(file)
    warnings += notes
    return sites


def _in_use(key: str, project: Project, network: Network) -> tuple[Any, ...]:
    settings = project.hosting
    return candidate_sites(settings, network) if key == "sites" else settings.all_profiles()
