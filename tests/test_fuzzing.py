"""Damaged weather files, tables and projects give a result or an InputError, and soon.

PVDESIGNER_FUZZ_CASES sets the number of cases for each reader.
"""

import io
import os
import random
import re
import time
import tracemalloc
import zipfile

import numpy as np
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.base.tables import read_table, table_content
from pvdesigner.files.project_file import example_names, project_text, read_project
from pvdesigner.weather.options import ImportOptions
from pvdesigner.weather.reading import read_weather
from tests.weather import files, sources

CASES = int(os.environ.get("PVDESIGNER_FUZZ_CASES", "50"))
MOST_CPU_S, MOST_BYTES = 10, 200e6
JUNK = [
    *'09,;.:-"\n\t #=[]{}()/\\\0東°²٣',
    *("", "-1", "1e308", "1e999", "nan", "9" * 30, "9" * 5000, "24", "60", "2199", "1801", "-999"),
    *("a." * 3000, "[" * 3000, "," * 3000, " " * 3000, "(" * 3000, "lat " * 3000, "\n" * 3000),
    *("true", "[]", "{}", '""', "1979-05-27", "PM", "Totals", "Europe/..", "1,234"),
]


def damaged(content, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = int(rng.random() ** rng.choice([1, 4]) * len(content))
        junk = rng.choice(JUNK).encode()
        word = re.compile(rb"[\w.]+").search(content, at)
        lines = content.split(b"\n")
        line = content.count(b"\n", 0, at)
        content = rng.choice(
            [
                content[:at] + junk + content[at + rng.choice([0, 1, 7, 300]) :],
                content[: word.start()] + junk + content[word.end() :] if word else content,
                content.replace(word[0], junk[:40]) if word else content,
                content[:at] + rng.randbytes(3) + content[at + 3 :],
                content[:at],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], *[rng.choice(lines)] * 30, *lines[line:]]),
            ]
        )
    return content


def damaged_inside(workbook, rng):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(workbook)) as old, zipfile.ZipFile(result, "w") as new:
        chosen = rng.choice([name for name in old.namelist() if "xl/" in name])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == chosen else old.read(name))
    return result.getvalue()


def weather_samples():
    days = files.invented(days=2)
    writers = (*files.FORMATS.values(), *sources.SOURCES, sources.meteonorm)
    plain = f"Latitude: 46°30' N\nLongitude: 7.5\nTime zone: 1\n{files.plain(days)}"
    return [text.encode() for text in (*(write(days) for write in writers), plain, plain)]


def check_weather(path):
    weather = read_weather(path, ImportOptions(), part_year=True)
    light = np.array([weather.ghi, weather.dni, weather.dhi, weather.weight_h])
    assert np.isfinite(light).all() and (light >= 0).all()
    for values in (weather.temperature_c, weather.wind_m_s, weather.albedo):
        assert values is None or np.isfinite(values).all()


def table_samples():
    columns = {"name": ["#1", "=A1", "b,c"], "rows": [1, 2, 3], "tilt_deg": [1.5, 20.125, 1e-3]}
    texts = [table_content(None, columns, decimal_comma=comma).encode() for comma in (False, True)]
    return [*texts, table_content("a.xlsx", columns)]


def check_table(path):
    table = read_table(path, ["rows", "tilt_deg"], max_rows=1000)
    assert np.isfinite(table.numbers("tilt_deg")).all()
    assert len(table.text("name")) == len(table)


def project_samples():
    return [project_text(read_project(name)).encode() for name in example_names()]


def check_project(path):
    assert project_text(read_project(path))


@pytest.mark.parametrize(
    ("samples", "check"),
    [
        (weather_samples, check_weather),
        (table_samples, check_table),
        (project_samples, check_project),
    ],
    ids=["weather", "table", "project"],
)
def test_a_damaged_file_is_read_or_refused(tmp_path, samples, check):
    path, clean, refused = tmp_path / "damaged", samples(), 0
    path.write_bytes(clean[0])
    check(path)  # What it imports is not to count.
    for seed in range(CASES):
        rng, sample = random.Random(seed), clean[seed % len(clean)]
        spoil = damaged_inside if sample.startswith(b"PK") and seed % 4 else damaged
        path.write_bytes(spoil(sample, rng))
        start = time.process_time()
        tracemalloc.start()
        try:
            check(path)
        except InputError:
            refused += 1
        finally:
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
        assert time.process_time() - start < MOST_CPU_S and peak < MOST_BYTES, seed
    assert 0 < refused < CASES


@pytest.mark.parametrize(
    "line", ["{} = 1", "[{}]", "[[{}]]", "x = {{ {} = 1 }}", "x = [{{ b = 1, {} = 1 }}]"]
)
@pytest.mark.parametrize("part", ["a", '"a b" ', "'a'"])
def test_a_key_of_many_parts_is_refused_before_it_is_parsed(tmp_path, line, part):
    (tmp_path / "deep.toml").write_text("\n" + line.format(".".join([part] * 20_000)))

    with pytest.raises(InputError, match="line 2: a key has more than 16 parts"):
        read_project(tmp_path / "deep.toml")
