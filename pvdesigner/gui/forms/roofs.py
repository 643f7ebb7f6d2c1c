"""What a roof has no use for: a price of land, trackers and mirrors."""

from pvdesigner.project.model import Project

_LAND = ("costs.land_area", "costs.land_tenure", "costs.land_per_m2", "costs.rent_per_m2_year")


def suits_site(project: Project, rack: str) -> bool:
    if rack == "flush":
        return project.plot.shape == "polygon" and project.plot.has_roofs
    return not (project.on_roof and rack == "tracker")


def suits_roof(project: Project, key: str) -> bool:
    """Whatever counts in the result stays in the form, on a roof too."""
    if not project.on_roof:
        return True
    if key in _LAND:
        is_rented = project.costs.land_tenure == "rented"
        return bool(project.costs.rent_per_m2_year if is_rented else project.costs.land_per_m2)
    return key != "mounting.mirrors" or bool(project.value(key))
