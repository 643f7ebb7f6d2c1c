import io

import openpyxl
import pandas as pd
import pytest

HEADER = ["name", "rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m"]
DESIGN = [4, 2, 28, 0.8, 176, 0.5]


def test_designs_go_from_workbook_to_workbook_with_text_as_text(cli, tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER, ["=1+1", *DESIGN], ["#1", *DESIGN], ["007", *DESIGN]):
        book.active.append(row)
    book.active["A2"].data_type = "s"
    book.save(given := tmp_path / "given.xlsx")

    assert cli("evaluate", "toronto", given, "-o", tmp_path / "out.xlsx")[0] == 0

    scored = pd.read_excel(tmp_path / "out.xlsx", dtype={"name": str})
    as_csv = pd.read_csv(io.StringIO(cli("evaluate", "toronto", given)[1]))
    assert scored.name.tolist() == ["=1+1", "#1", "007"]
    assert scored.energy_mwh.tolist() == pytest.approx(as_csv.energy_mwh.tolist(), rel=1e-14)


@pytest.mark.parametrize(("name", "named"), [("Total", True), ("Totally flat", False)])
def test_a_row_of_totals_is_not_silently_taken_for_a_design(cli, tmp_path, name, named):
    path = tmp_path / "offer.csv"
    pd.DataFrame([["Offer", *DESIGN], [name, *DESIGN]], columns=HEADER).to_csv(path, index=False)

    assert (f"line 3: the row “{name}” is scored" in cli("evaluate", "toronto", path)[2]) == named


def test_own_columns_with_a_results_name_are_named_but_earlier_results_are_not(cli, tmp_path):
    path = tmp_path / "offer.csv"
    pd.DataFrame([["Offer", *DESIGN, 51000, "JA"]], columns=[*HEADER, "Cost", "Model"]).to_csv(path)

    _, out, err = cli("evaluate", "toronto", path)

    assert "“Cost”, “Model” are replaced" in err
    path.write_text(out, encoding="utf-8")
    assert "replaced" not in cli("evaluate", "toronto", path)[2]


def test_json_is_not_saved_under_a_workbooks_name(cli, tmp_path):
    status, _, err = cli("weather", "toronto-tables", "--json", "-o", tmp_path / "a.xlsx")

    assert status != 0 and "not a table" in err
    assert not (tmp_path / "a.xlsx").exists()


def test_the_weather_by_month_as_a_workbook(cli, tmp_path):
    cli("weather", "greensboro", "-o", tmp_path / "a.xlsx")

    assert pd.read_excel(tmp_path / "a.xlsx").ghi_kwh_m2.sum() == pytest.approx(1566, abs=1)
