import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import open_sheets, open_text, read_table, write_table

HEADER = ["name", "rows", "tilt_deg"]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def with_part(path, name, change):
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old:
        parts = {part: old.read(part) for part in old.namelist()}
    parts[name] = change(parts.get(name, b""))
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for part, content in parts.items():
            new.writestr(part, content)
    return path


def read(path):
    return read_table(path, HEADER, max_rows=100)


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "t.xlsx", designs=[HEADER, ["A", 3, 1.234]])


def test_a_sheet_reads_as_its_csv_would(tmp_path):
    rows = [["Offers, May"], [], [None, "Name", "Rows", "Tilt\n(deg)"], [None, "Zürich", 3, 1.234]]
    rows += [[], [None, "#2, b", "4", "27,5"], [None, "C", 5, "steep"]]

    table = read(workbook(tmp_path / "named.dat", designs=rows))

    assert table.text("name") == ["Zürich", "#2, b", "C"]
    assert table.numbers("rows").tolist() == [3, 4, 5]
    with pytest.raises(InputError, match=r"named.dat, line 7, column “Tilt \(deg\)”: “steep”"):
        table.numbers("tilt_deg")


def test_dates_and_times_are_spelled_one_way(tmp_path):
    day, hour = datetime.datetime(2024, 3, 5), datetime.timedelta(hours=1)
    rows = [[day, day, datetime.time(0, 30), True], [day, day + hour * 0.99999, 24 * hour, False]]

    text = open_text(workbook(tmp_path / "t.xlsx", times=rows), max_bytes=10**6).read()

    assert text.splitlines() == [
        "2024-03-05,2024-03-05 00:00:00,00:30:00,true",
        "2024-03-05,2024-03-05 01:00:00,24:00:00,false",
    ]


def test_lines_that_a_spreadsheet_left_unsplit(tmp_path):
    path = workbook(tmp_path / "t.xlsx", one=[["name,rows,tilt_deg"], ["A,3,27.5"]])

    assert read(path).numbers("tilt_deg").tolist() == [27.5]


def test_the_sheet_with_the_table_is_found_and_a_tie_is_named(tmp_path):
    sheets = {"Cover": [["rows", 1, 2, 3]], "Old": [HEADER, ["A", 1, 2]], "New": [HEADER, ["B", 3]]}

    with pytest.raises(InputError, match="several sheets that could be meant: “Old”, “New”"):
        read(workbook(tmp_path / "t.xlsx", **sheets))
    assert read(open_sheets(tmp_path / "t.xlsx", max_bytes=10**6)[1]).text("name") == ["A"]
    table = read(workbook(tmp_path / "t.xlsx", hidden=["Old"], **sheets))
    assert (table.name, table.text("name")) == ("t.xlsx, sheet “New”", ["B"])


def test_a_formula_gives_its_saved_value_and_a_wrong_size_hides_nothing(book):
    with_part(book, SHEET, lambda xml: xml.replace(b"<v>3</v>", b"<f>1+6</f><v>7</v>"))
    with_part(book, SHEET, lambda xml: xml.replace(b"A1:C2", b"A1:A1"))

    assert read(book).numbers("rows").tolist() == [7]


def _rows(rows):
    return lambda xml: xml.replace(b"</sheetData>", rows() + b"</sheetData>")


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("xl/media/a.bin", lambda _: bytes(150_000_001), "150 MB unpacked"),
        (SHEET, _rows(lambda: b"<row>" + b"<c/>" * 2_000_100 + b"</row>"), "2,000,000 cells"),
        (SHEET, _rows(lambda: b'<row><c r="XFD9"><v>1</v></c></row>' * 200), "2,000,000 cells"),
        (SHEET, _rows(lambda: b'<row r="999999999999"/>'), "2,000,000 cells"),
        ("xl/styles.xml", lambda _: b"<xf/>" * 600_000, "tags for styles"),
        ("xl/workbook.xml", lambda _: b"<sheet />" * 101, "100 sheets"),
        (SHEET, lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "DOCTYPE"),
        (SHEET, lambda xml: xml[:-40], "damaged workbook"),
    ],
)
def test_a_workbook_past_a_limit_or_damaged_is_refused(book, part, change, message):
    with pytest.raises(InputError, match=message):
        read(with_part(book, part, change))


def test_other_archives_and_empty_workbooks_are_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(InputError, match="another kind of workbook"):
        read(tmp_path / "t.ods")
    with pytest.raises(InputError, match="is empty"):
        read(workbook(tmp_path / "t.xlsx", one=[]))


def test_text_stays_text_and_numbers_stay_numbers(tmp_path):
    words = ["=1+1", "007", "#N/A", "a\x00b"]
    columns = {"=a": words, "n": np.array([0.1 + 0.2, np.nan, 3, np.inf]), "ok": [True] * 4}

    write_table(tmp_path / "t.XLSX", columns)

    text, numbers, switches = openpyxl.load_workbook(tmp_path / "t.XLSX").active.columns
    assert [cell.value for cell in text] == ["=a", *words[:3], "a\ufffdb"]
    assert {cell.data_type for cell in text} == {"s"}
    assert [cell.value for cell in numbers] == ["n", 0.1 + 0.2, None, 3, "inf"]
    assert switches[1].value is True


def test_a_table_too_long_for_a_sheet_is_not_cut_short(tmp_path):
    with pytest.raises(InputError, match="Save it as CSV"):
        write_table(tmp_path / "t.xlsx", {"n": np.zeros(1_048_576, bool)})


@settings(max_examples=20)
@given(
    rows=st.lists(
        st.tuples(
            st.floats(allow_nan=False, allow_infinity=False),
            st.text("=+-@'\";,# aü東1").map(str.strip),
        ),
        min_size=1,
        max_size=8,
    )
)
def test_what_is_written_reads_back_exactly(tmp_path_factory, rows):
    numbers, names = map(list, zip(*rows, strict=True))
    path = tmp_path_factory.getbasetemp() / "round.xlsx"

    write_table(path, {"name": names, "rows": [1] * len(rows), "tilt_deg": numbers})

    assert read(path).numbers("tilt_deg").tolist() == numbers
    assert read(path).text("name") == names
