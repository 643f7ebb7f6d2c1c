"""NEM12, Australia's format for interval meters: a row for each channel, then one for each day."""

import re

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import Table, TableLayout, TextFile
from pvdesigner.timeseries.tables.records import MAX_ROWS, Records, check_values

_MARKET_OFFSET_H = 10
_START = re.compile(r'^"?200"?([,;\t]).*\n\s*"?300"?\1"?\d{8}\b', re.MULTILINE)
# By the first letter of a channel's suffix. The others are reactive power, voltage and the like.
_FLOWS = {"A": "export", "B": "export", "C": "export", "D": "import", "E": "import", "F": "import"}
_HEADER = ("Date", "Start", "Value", "Unit", "Channel", "NMI")


def nem12(file: TextFile) -> Records | None:
    if not (found := _START.search("\n".join(file.head[:50]))):
        return None
    file.check_length(MAX_ROWS)
    splitter = TableLayout(found[1], (), 0)
    rows: list[list[str]] = []
    lines: list[int] = []
    channel: list[str] = []
    times: list[str] = []
    for number, line in enumerate(file.lines(), 1):
        kind, *cells = splitter.split(line) or [""]
        if kind == "200":
            channel, times = _channel(f"{file.name}, line {number}", cells)
        elif kind == "300" and times:
            values, quality = cells[1 : len(times) + 1], cells[len(times) + 1 : len(times) + 2]
            if len(values) < len(times) or not all(flag[:1].isalpha() for flag in quality):
                raise InputError(
                    f"{file.name}, line {number}: this day does not have the {len(times)} values "
                    "that its channel states. Get the file anew."
                )
            if quality != ["N"]:  # A day without readings is filled with zeros.
                rows += [[cells[0], *pair, *channel] for pair in zip(times, values, strict=True)]
                lines += [number] * len(times)
                check_values(file.name, len(rows))
    if not rows:
        raise InputError(f"{file.name} holds no readings. Get the file anew.")
    table = Table(file.name, _HEADER, rows, lines, found[1], "." if found[1] == "," else None)
    return Records(table, market_offset_h=_MARKET_OFFSET_H)


def _channel(place: str, cells: list[str]) -> tuple[list[str], list[str]]:
    """Return a channel's unit, name and meter, and the start of each interval of its days."""
    meter, _, _, suffix, _, _, unit, minutes, *_ = (*cells, *[""] * 8)
    if minutes not in ("1", "5", "10", "15", "30", "60"):
        raise InputError(
            f"{place}: “{minutes[:20]}” is not the length of an interval in minutes. Get the file "
            "anew."
        )
    flow = _FLOWS.get(suffix[:1].upper(), "reactive")
    times = [f"{start // 60:02}:{start % 60:02}" for start in range(0, 1440, int(minutes))]
    return [unit, f"{suffix} {flow}", meter], times
