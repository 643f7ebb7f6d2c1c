"""The ``mounting`` section of modules that lie on roof faces."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from pvdesigner.base.errors import InputError
from pvdesigner.project.fields import Inputs, Setting, WholeRange, setting
from pvdesigner.project.mounting import RackSettings, kind_setting

MOST_PLACES = 20_000
_OWN = ("kind", "places", "orientation", "alignment", "module_gap_m")


class FlushRack(RackSettings):
    open_back, usual_cooling, has_rows = False, "ventilated-roof", False

    kind: Literal["flush"] = kind_setting("flush", "Flush with the roof")
    places: WholeRange | Literal["auto"] = setting(
        "auto",
        "Modules",
        "How many modules a design may have. It takes the places that earn the most, as far as "
        "they make whole strings. “auto” is from one to as many as fit.",
        low=1,
        high=MOST_PLACES,
        choices={"auto": "As many as fit"},
    )
    orientation: Literal["auto", "portrait", "landscape"] = setting(
        "auto",
        "Orientation",
        "Portrait has the long side up the slope. Automatic gives each face the one with which it "
        "holds more modules.",
        choices={"auto": "Automatic", "portrait": "Portrait", "landscape": "Landscape"},
    )

    @classmethod
    def settings(cls) -> Iterator[tuple[str, Setting]]:
        """The settings of rows and tables mean nothing here."""
        for name, about in super().settings():
            yield name, about if name in _OWN else replace(about, only_if=lambda _: False)

    def check(self, project: Inputs) -> None:
        if project.plot.shape != "polygon":
            raise InputError(
                "flush modules lie on the faces of a roof. Set plot.shape to “polygon” and give "
                "its parts, or choose a rack.",
                "mounting.kind",
            )
