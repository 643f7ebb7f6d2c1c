import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pvdesigner
from pvdesigner import InputError
from pvdesigner.files import project_file
from pvdesigner.files.project_file import parse_project, project_text, read_project, write_project


@pytest.mark.parametrize("name", project_file.example_names())
def test_an_example_is_saved_with_every_value_and_opens_unchanged(name, tmp_path):
    project, path = read_project(name), tmp_path / "Zürich 東.toml"

    write_project(project, path)

    assert read_project(path) == project
    saved = tomllib.loads(path.read_text("utf-8"))
    for section, values in project.sections():
        assert set(saved[section]) == {key for key, value in values if value is not None}


@given(st.text(max_size=50), st.floats(0.1, 20_000), st.floats(0, 90))
def test_any_text_and_number_survives(text, depth, tilt):
    starred = [{"name": text, "rows": 2, "tilt_deg": tilt}]
    changes = {"title": text, "site.name": text, "plot.depth_m": depth, "starred": starred}
    project = read_project("toronto").with_values(changes)

    assert parse_project(project_text(project)) == project


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_typed_file_may_leave_keys_out_and_use_any_encoding(encoding, tmp_path):
    path = tmp_path / "typed.toml"
    path.write_bytes('title = "Zürich"\r\n[search]\r\nalgorithm = "GDE3"\r\n'.encode(encoding))

    project = pvdesigner.load_project(path)

    assert (project.title, project.search.algorithm, project.plot.depth_m) == ("Zürich", "gde3", 12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("format_version = 4", "format_version: .*newer pvdesigner"),
        ("[plot]\ndepht_m = 3", "plot.depht_m: .*Did you mean “depth_m”"),
        ("[plots]\ndepth_m = 3", "plots: .*Did you mean “plot”"),
        ("[plot]\ndepth_m = -3", "plot.depth_m: .*0.1 to 20,000 m"),
        ("[plot]\ndepth_m = nan", "plot.depth_m"),
        ("[plot]\ndepth_m = true", "plot.depth_m"),
        ("[plot]\ndepth_m = 12,5", "line 2.*decimal point"),
        ("[plot]\nshape = 'circle'", "plot.shape: .*rectangle"),
        ("plot = 3", r"plot: .*\[plot\]"),
        ("[mounting]\nrows = [5, 2]", "mounting.rows: .*Swap"),
        ("[mounting]\nrows = [1.5, 2]", "mounting.rows: .*whole numbers"),
        (
            "model.kind = 'incident'\nsearch.first_objective = 'lcoe'",
            "search.first_objective: .*electrical model",
        ),
        ("[[starred]]\nrows = 'many'", r"starred\[1\].rows"),
    ],
)
def test_a_bad_file_is_refused_by_file_and_key(text, message, tmp_path):
    path = tmp_path / "bad.toml"
    path.write_text(text)

    with pytest.raises(InputError, match=f"bad.toml: .*{message}"):
        read_project(path)


@given(st.binary(max_size=200))
def test_any_bytes_open_or_are_refused(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "noise.toml"
    path.write_bytes(content)

    try:
        assert read_project(path).search.population > 0
    except InputError as error:
        assert "noise.toml" in str(error)


def test_an_oversized_file_is_refused(tmp_path):
    path = tmp_path / "huge.toml"
    path.write_bytes(b"#" * (project_file.MAX_BYTES + 1))

    with pytest.raises(InputError, match="over 10 MB"):
        read_project(path)


def test_too_many_starred_designs_are_refused_in_plain_words():
    with pytest.raises(InputError, match="starred: a project holds up to 10,000 of these"):
        parse_project("[[starred]]\nrows = 2\n" * 10_001)
