"""Open the network that a project names."""

import os
from dataclasses import replace
from pathlib import Path

from pvdesigner.base.assets import asset
from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import MissingFileError
from pvdesigner.files.networks.matpower import read_matpower
from pvdesigner.files.networks.pandapower_json import read_pandapower
from pvdesigner.files.networks.tables import is_tables, read_tables
from pvdesigner.physics.power_flow.network import Network
from pvdesigner.physics.power_flow.topology import checked
from pvdesigner.project.hosting import Hosting


def read_network(path: str | os.PathLike[str]) -> Network:
    """Read and check a folder of CSV tables (or one of them), a pandapower file or a case."""
    path = Path(path)
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises for an impossible name.
        raise MissingFileError(path)
    suffix = path.suffix.lower()
    if is_tables(path):
        return checked(read_tables(path))
    if suffix == ".json":
        return checked(read_pandapower(path))
    if suffix == ".m":
        return checked(read_matpower(path))
    raise InputError(
        f"{path.name} is not a known kind of network file. Give a folder of CSV tables, a "
        "pandapower file saved with to_json (.json) or a MATPOWER case (.m)."
    )


def project_network(settings: Hosting) -> Network:
    """Return the project's network, with the project's slack voltage and choice of generators."""
    if settings.network != "file":
        title = dict(Hosting.settings())["network"].choices[settings.network]
        network = replace(read_network(asset("data", "networks", settings.network)), name=title)
    elif settings.network_path.strip():
        network = read_network(settings.network_path)
    else:
        raise InputError("no file is named. Choose a network file.", "hosting.network_path")
    if (voltage_pu := settings.slack_voltage_pu) != "network":
        slacks = tuple(replace(slack, voltage_pu=voltage_pu) for slack in network.slacks)
        network = replace(network, slacks=slacks)
    return network if settings.existing_generation else replace(network, generators=())
