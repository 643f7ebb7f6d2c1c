"""The sections of a project, so that the window takes on a new one by itself."""

from pvdesigner.project.fields import Section
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS


def section_names() -> list[str]:
    """Name every section of a project that has settings."""
    kinds = {name: info.annotation for name, info in Project.model_fields.items()}
    return [
        name
        for name, kind in kinds.items()
        if name in VARIANTS or (isinstance(kind, type) and issubclass(kind, Section))
    ]
