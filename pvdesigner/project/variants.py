"""The sections that come in kinds, and how a section's table is validated."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from pvdesigner.base.errors import InputError
from pvdesigner.project.energy_model import ElectricalModel, IncidentModel
from pvdesigner.project.fields import Section
from pvdesigner.project.flush import FlushRack
from pvdesigner.project.messages import explain
from pvdesigner.project.mounting import EastWestRack, FixedRack, TrackerRack
from pvdesigner.project.plot import RectanglePlot, TurningPlot
from pvdesigner.project.polygon import PolygonPlot

VARIANTS: dict[str, tuple[str, dict[str, type[Section]]]] = {
    "plot": (
        "shape",
        {"turns-with-rows": TurningPlot, "rectangle": RectanglePlot, "polygon": PolygonPlot},
    ),
    "mounting": (
        "kind",
        {"fixed": FixedRack, "tracker": TrackerRack, "east-west": EastWestRack, "flush": FlushRack},
    ),
    "model": ("kind", {"incident": IncidentModel, "electrical": ElectricalModel}),
}
"""The sections that are tagged unions: the tag's key and the class for each tag, default first."""


def variant(section: str, table: Mapping[str, Any]) -> type[Section]:
    tag_key, classes = VARIANTS[section]
    tag = str(table.get(tag_key, next(iter(classes)))).strip().lower()
    if tag not in classes:
        raise InputError(
            f"“{tag[:60]}” is not known. Use one of: {', '.join(classes)}.", f"{section}.{tag_key}"
        )
    for name in sorted(map(str, table.keys() - classes[tag].model_fields.keys())):
        for other, kind in classes.items():
            if name in kind.model_fields:
                raise InputError(
                    f"this key is not known while {section}.{tag_key} is “{tag}”. "
                    f"Set that to “{other}”, or remove the key.",
                    f"{section}.{name}",
                )
    return classes[tag]


def validated(kind: type[Section], table: Mapping[str, Any], section: str) -> Any:
    try:
        return kind.model_validate(table)
    except ValidationError as error:
        raise explain(error, kind, section) from None
