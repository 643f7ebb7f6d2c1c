"""The mounting for each value of ``mounting.kind``."""

from pvdesigner.mountings.east_west import EastWestMounting
from pvdesigner.mountings.fixed import FixedMounting
from pvdesigner.mountings.flush import FlushMounting
from pvdesigner.mountings.protocol import Mounting
from pvdesigner.mountings.tracker import TrackerMounting
from pvdesigner.project.mounting import RackSettings
from pvdesigner.project.variants import VARIANTS

MOUNTINGS: dict[str, type[Mounting]] = {
    "fixed": FixedMounting,
    "tracker": TrackerMounting,
    "east-west": EastWestMounting,
    "flush": FlushMounting,
}


def register_mounting(settings: type[RackSettings], mounting: type[Mounting]) -> None:
    """Add a kind of rack, under the default of its settings' ``kind``."""
    kind = settings.model_fields["kind"].default
    VARIANTS["mounting"][1][kind], MOUNTINGS[kind] = settings, mounting
