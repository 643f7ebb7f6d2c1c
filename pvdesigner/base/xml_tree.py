"""Parse XML without expanding an entity or following a link."""

from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from pvdesigner.base.errors import InputError

_MAX_ELEMENTS = 2_000_000
_MAX_DEPTH = 64


def parse_xml(name: str, text: str) -> Element:
    """Return the tree, with tags in lower case and without their namespace's prefix."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    depth = elements = 0

    def refuse(reason: str) -> InputError:
        return InputError(f"{name}, line {parser.CurrentLineNumber + blank_lines}: {reason}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > _MAX_DEPTH or elements > _MAX_ELEMENTS:
            raise refuse(
                f"the limits are {_MAX_ELEMENTS:,} elements, nested {_MAX_DEPTH} deep. Save "
                "only the part that is needed."
            )
        builder.start(tag.rpartition(":")[2].lower(), attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2].lower())

    def doctype(*_: Any) -> None:
        raise refuse("it has a DOCTYPE, which is not needed and not safe to read. Remove it.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, doctype
    parser.buffer_text = True
    body = text.lstrip()
    blank_lines = text.count("\n", 0, len(text) - len(body))
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        reason = expat.ErrorString(error.code)
        raise refuse(f"this is not valid XML ({reason}). Export the file again.") from None
    return builder.close()
