import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import MissingFileError, csv_text, parse_number, read_table

CLEAN = "name,rows,tilt_deg\nZürich,3,27.5\nB,4,1234.25\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "t.csv"

    def read_(content, **limits):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, ["rows", "tilt_deg"], **{"max_rows": 100, **limits})

    return read_


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        GERMAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n,,,\n\n"),
        CLEAN.replace("rows,tilt_deg", "ROWS,Tilt (deg)"),
        CLEAN.replace("1234.25", '"1,234.25"'),
        CLEAN.replace("27.5", '"27,5"').replace("1234.25", '"1234,25"'),
        CLEAN.replace("B,", "name,rows,tilt_deg\n# a comment, too\nB,"),
        GERMAN.replace("1234", "1.234"),
        GERMAN.replace("1234", "1\xa0234"),
        "sep=;\n" + GERMAN,
        "Designs, with rows; and more\n\n" + GERMAN,
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "latin-1", "utf-32")),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(read, content):
    table = read(content)

    assert table.text("name") == ["Zürich", "B"]
    assert table.numbers("rows").tolist() == [3, 4]
    assert table.numbers("tilt_deg").tolist() == [27.5, 1234.25]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("rows,tilt_deg\n", "header but no rows"),
        ("a,b\n1,2\n", "no header row"),
        ("rows\n1\n", "no column “tilt_deg”"),
        ("tilt_deg,Tilt deg\n1,2\n", "more than one column"),
        ("title\nrows,tilt_deg\n\n1,2\n1,abc\n", "t.csv, line 5, column “tilt_deg”: “abc”"),
        ("rows,tilt_deg\n1,inf\n", "“inf” is not a number"),
        ("rows,tilt_deg\n1,1_0\n", "“1_0” is not a number"),
        ("rows,tilt_deg\n1\n", "the cell is empty"),
        ("rows,tilt_deg\n1,27,5\n", "3 cells where 2 are expected"),
        ("rows;tilt_deg\n1;1,234\n", "could mean 1234 or 1.234"),
        ("rows;tilt_deg\n1;1.234\n", "could mean 1.234 or 1234"),
        ('rows,tilt_deg\n1,"2\n3,4\n', "never closed"),
        ("rows,tilt_deg\n" + "1,2\n" * 101, "limit of 100 rows"),
        ("rows,tilt_deg\n" + "1" * 200_000, "longer than"),
        (b"PK\x03\x04 and so on", "workbook"),
        (bytes(range(256)), "not a text file"),
        (CLEAN.encode("utf-16-be"), "UTF-16 without a byte order mark"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_fault_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content).numbers("tilt_deg")


def test_a_large_file_is_refused_unread(read):
    with pytest.raises(InputError, match="larger than the limit"):
        read(CLEAN, max_bytes=10)


def test_a_missing_file_has_its_own_error(tmp_path):
    with pytest.raises(MissingFileError):
        read_table(tmp_path / "gone.csv", ["rows"], max_rows=1)


def test_other_cells_settle_an_ambiguous_number(read):
    assert read("rows;tilt_deg\n0,5;1,234\n").numbers("tilt_deg")[0] == 1.234
    assert read("rows;tilt_deg\n0.5;1,234\n").numbers("tilt_deg")[0] == 1234
    assert parse_number("−1.234.567,5") == -1234567.5


def test_blank_cells_are_allowed_on_request(read):
    values = read("rows,tilt_deg\n1,\n1,N/A\n1,3\n").numbers("tilt_deg", blank=np.nan)

    np.testing.assert_array_equal(values, [np.nan, np.nan, 3])


def test_formulas_are_written_as_text():
    text = csv_text({"=a": ["=1+1", "@x", "-5", "-5+A1"], "ok": [True, False, None, np.nan]})

    assert text == "'=a,ok\n'=1+1,true\n'@x,false\n-5,\n'-5+A1,\n"


@given(
    rows=st.lists(
        st.tuples(
            st.floats(allow_nan=False, allow_infinity=False)
            | st.integers(1000, 9999).map(lambda n: n / 1000),
            st.text("=+-@'\";,#\n aü東1").map(str.strip),
        ),
        min_size=1,
        max_size=8,
    ),
    dialect=st.sampled_from([(",", "."), (";", ","), ("\t", ".")]),
)
def test_what_is_written_reads_back_exactly(read, rows, dialect):
    numbers, names = map(list, zip(*rows, strict=True))
    columns = {"name": names, "rows": [1] * len(rows), "tilt_deg": numbers}

    table = read(csv_text(columns, separator=dialect[0], decimal=dialect[1]))

    assert table.numbers("tilt_deg").tolist() == numbers
    assert table.text("name") == names


@pytest.mark.parametrize("name", ["#1", "# 1", "#"])
def test_a_short_row_whose_name_starts_with_a_hash_is_no_comment(read, name):
    table = read(f"name,rows,tilt_deg,note\n{name},4,28\n# checked, 2024\n#2,3,28,ok\n")

    assert table.text("name") == [name, "#2"]


def test_a_wide_header_over_many_short_rows_is_refused(read):
    header = ",".join(["rows", "tilt_deg", *(f"c{n}" for n in range(994))])

    with pytest.raises(InputError, match="996 columns over much shorter rows"):
        read(header + "\n1,2" * 100_000, max_rows=10**6)
