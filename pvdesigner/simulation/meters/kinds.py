"""Choose the simplest meter that can price a project."""

from pvdesigner.project.model import Project
from pvdesigner.simulation.meters.battery import BatteryMeter
from pvdesigner.simulation.meters.flat import FlatMeter
from pvdesigner.simulation.meters.hourly import HourlyMeter
from pvdesigner.simulation.meters.monthly import MonthlyMeter
from pvdesigner.simulation.meters.protocol import Meter
from pvdesigner.weather.records import Weather


def meter_for(project: Project, weather: Weather) -> Meter:
    if project.has_battery:
        return BatteryMeter(project, weather)
    if project.has_load and project.tariff.has_monthly_terms:
        return MonthlyMeter(project, weather)
    if project.values_by_the_hour or project.value("model.export_limit_kw") != "off":
        return HourlyMeter(project, weather)
    return FlatMeter(project)
