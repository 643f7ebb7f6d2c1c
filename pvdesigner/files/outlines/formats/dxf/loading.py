"""Load a drawing with ezdxf, including the bare ones that scripts and converters write."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.files.outlines.units import UNITS

BINARY_SIGNATURE = b"AutoCAD Binary DXF"
_MARKERS = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline", "HATCH": "AcDbHatch"}
_OWN_CODES = (5, 330)
_COMMON_CODES = (6, 8, 48, 60, 62, 67, 370)

logging.getLogger("ezdxf").setLevel(logging.ERROR)  # It would print each oddity that it repairs.


def is_dxf(opening: str) -> bool:
    """Say whether a text starts as a drawing does."""
    return bool(re.match(r"(?:999[ \t]*\n.*\n\s*)*0[ \t]*\n\s*SECTION", opening))


@contextmanager
def explaining_damage(name: str) -> Iterator[None]:
    """Turn the errors of many kinds, which ezdxf raises for a damaged file, into one message."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200].rstrip(".") or "it ends too soon"
        raise InputError(
            f"{name} cannot be read as DXF: {reason}. Save it again from the CAD program."
        ) from None


def load_drawing(content: bytes) -> tuple[Any, str | None]:
    """Return the drawing and the unit that it states, for which ezdxf would invent metres."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader

    if content.startswith(BINARY_SIGNATURE):
        tags = binary_tags_loader(content)
    else:
        tags = ascii_tags_loader(io.StringIO(_text(content).strip() + "\n", newline=None))
    records = _records(tags)
    header = next((it for it in records if it[0].value == "SECTION" and _is_header(it)), [])
    variables = {name.value: value.value for name, value in pairwise(header) if name.code == 9}
    code = int(float(variables.get("$INSUNITS", 0)))
    drawing = Drawing.load(_repaired(records, header, versioned="$ACADVER" in variables))
    return drawing, next((key for key, unit in UNITS.items() if unit.dxf_code == code), None)


def _text(content: bytes) -> str:
    from ezdxf.tools.codepage import toencoding

    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content[:10_000])
    return to_text(content, toencoding(page[1].decode() if page else ""))


def _records(tags: Iterable[Any]) -> list[list[Any]]:
    """Group the tags into entities and other records, each of which starts with the code 0."""
    records: list[list[Any]] = []
    for tag in tags:
        if isinstance(tag.value, str) and tag.value != tag.value.strip():
            tag = type(tag)(tag.code, tag.value.strip())
        if tag.code == 0:
            records.append([tag])
        elif records:
            records[-1].append(tag)
    return records


def _is_header(record: list[Any]) -> bool:
    return len(record) > 1 and record[1].value == "HEADER"


def _repaired(records: list[list[Any]], header: list[Any], *, versioned: bool) -> Iterator[Any]:
    """Add the version and the subclass markers without which ezdxf drops layers and flags."""
    from ezdxf.lldxf.types import DXFTag

    def tags(*pairs: tuple[int, str]) -> list[Any]:
        return [DXFTag(*pair) for pair in pairs]

    if any(record[0].value in _MARKERS for record in records):
        if not header:
            header = tags((0, "SECTION"), (2, "HEADER"))
            records = [header, tags((0, "ENDSEC")), *records]
        if not versioned:
            header += tags((9, "$ACADVER"), (1, "AC1015"))
        for at, tag in enumerate(header[:-1]):
            if tag.value == "$ACADVER" and str(header[at + 1].value) < "AC1015":
                header[at + 1] = DXFTag(1, "AC1015")
    for first, *rest in records:
        yield first
        if first.value in _MARKERS and all(tag.code != 100 for tag in rest):
            yield from (tag for tag in rest if tag.code in _OWN_CODES)
            yield DXFTag(100, "AcDbEntity")
            yield from (tag for tag in rest if tag.code in _COMMON_CODES)
            yield DXFTag(100, _MARKERS[first.value])
            yield from (tag for tag in rest if tag.code not in _OWN_CODES + _COMMON_CODES)
        else:
            yield from rest
