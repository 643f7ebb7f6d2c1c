"""PVGIS's JSON: instants in UTC, plus a stated offset."""

import json
import re
from collections.abc import Iterator

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, TextFile
from pvdesigner.weather.formats.header import Header, header_number, header_place
from pvdesigner.weather.formats.sources import PVGIS, TILTED

_MAX_JSON_BYTES = 50_000_000
_OPENING_LENGTH = 10_000
_JSON_START = re.compile(r'^[ \t]*(\[\s*\{|\{)\s*"', re.MULTILINE)
_PVGIS_KEY = re.compile(r'"(?:inputs|outputs)"\s*:')


def pvgis_json(file: TextFile) -> Header | None:
    opening = file.text[:_OPENING_LENGTH]
    start = _JSON_START.search(opening)
    if not start or (start.start() and not _PVGIS_KEY.search(opening)):
        return None
    if file.size > _MAX_JSON_BYTES:
        raise InputError(
            f"{file.name} is larger than the limit of {_MAX_JSON_BYTES / 1e6:g} MB for JSON. "
            "Save it as CSV."
        )
    try:
        # Titles and comments may stand before and after it.
        content, _ = json.JSONDecoder().raw_decode(file.text, start.start(1))
        inputs, outputs = content["inputs"], content["outputs"]
        if "hourly" in outputs:
            plane = inputs.get("mounting_system", {}).get("fixed", {})
            if plane.get("slope", {}).get("value") != 0:
                raise InputError(f"{file.name} {TILTED}")
        place, records = inputs["location"], outputs.get("hourly") or outputs["tmy_hourly"]
        if not 0 < len(records[0]) * len(records) <= file.size:
            raise ValueError("the records are empty or unlike each other")
        columns = tuple(records[0].keys())
        rows = [[str(record.get(name, "")) for name in columns] for record in records]
        cells = [str(place.get(name, "")) for name in ("latitude", "longitude", "elevation")]
        offset = str(place.get("irradiance_time_offset") or 0)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.name}, line {error.lineno}: the JSON is broken or cut short ({error.msg}). "
            "Download it again."
        ) from None
    except InputError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError, RecursionError):
        raise InputError(
            f"{file.name} is JSON, but holds no PVGIS typical year (outputs.tmy_hourly). "
            "Choose a weather file. From any other service, download CSV."
        ) from None

    def tables(decimal: str | None = None, chunk_cells: int = 0) -> Iterator[Table]:
        yield Table(f"{file.name} (one record a line)", columns, rows, range(1, len(rows) + 1))

    location, _ = header_place(file, cells[0], cells[1], cells[2], "0")
    offset_h = header_number(file, "time offset", offset, -24, 24) or 0
    return Header(
        file.name,
        "PVGIS JSON",
        columns,
        tables,
        location,
        0.0,
        "middle",
        offset_h * 3600,
        names=PVGIS.names,
    )
