"""Bytes into text, for every file that the program reads."""


def to_text(data: bytes, code_page: str = "cp1252") -> str:
    """Decode by the byte order mark, else as UTF-8, else by a Windows code page."""
    from bs4 import UnicodeDammit

    if not data:  # The library would log that it could not decode it.
        return ""
    return UnicodeDammit(data, user_encodings=["utf-8", code_page, "latin-1"]).unicode_markup or ""
