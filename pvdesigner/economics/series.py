"""Hand a project's meter and price files to their readers."""

from pvdesigner.base.tables import file_version
from pvdesigner.project.load import Load
from pvdesigner.project.tariff import Tariff
from pvdesigner.timeseries.calendar import Clock
from pvdesigner.timeseries.intervals import StampOptions
from pvdesigner.timeseries.reading import load_year, price_year
from pvdesigner.timeseries.year import Year


def read_load(load: Load, clock: Clock) -> Year:
    """Return the meter file's mean power in kW. It is not yet scaled to ``yearly_kwh``."""
    options = StampOptions("load", load.stamps, load.clock, clock)
    # A load that is scaled to a total needs no unit.
    fallback = "" if load.yearly_kwh == "off" else "kw"
    version = file_version(load.path, "load.path")
    return load_year(load.path, version, load.column, load.unit, fallback, options)


def read_prices(tariff: Tariff, side: str, clock: Clock) -> Year:
    """Return the prices per kWh in the file of the side ``buy`` or ``sell``."""
    path, column = getattr(tariff, f"{side}_path"), getattr(tariff, f"{side}_column")
    options = StampOptions("tariff", tariff.stamps, tariff.clock, clock)
    version = file_version(path, f"tariff.{side}_path")
    return price_year(path, version, column, f"tariff.{side}_column", tariff.series_unit, options)
