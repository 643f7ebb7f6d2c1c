import csv
import io
import os
import re
import shutil
import signal
import subprocess
import sys

import pyqtgraph
import pytest

from pvdesigner.project.model import Project
from pvdesigner.studies.layout.study import Study
from pvdesigner.weather.built_in import built_in_path
from tests.gui.report.client import KEY_OR_OPTION, assert_is_for_a_client
from tests.gui.report.pdf import Pdf, assert_rounds_to, needs_poppler

pytestmark = needs_poppler

VARIABLES = ["rows", "height_m", "tilt_deg", "gap_m", "azimuth_deg", "clearance_m"]
SHORT = ("--evaluations", 120, "--seed", 7, "--set", "search.population=30")
AWKWARD = ["=1+1", "<b>x</b>", "Zürich"]
HEADER = "name," + ",".join(VARIABLES)


@pytest.fixture
def report(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*words):
        status, output, errors = cli("report", *words, "-o", "report.pdf")
        assert (status, output) == (0, ""), errors
        return Pdf(tmp_path / "report.pdf")

    return write


def records(text):
    return list(csv.DictReader(io.StringIO(text)))


def column(rows, name):
    return [row[name] for row in rows]


@pytest.mark.parametrize("example", ["toronto", "ground-mount"])
def test_front_and_recommended_design_equal_the_design_csv(report, cli, example):
    pdf = report(example, *SHORT, "--all-designs")
    front = records(cli("optimize", example, *SHORT)[1])

    names = [*VARIABLES, "energy_mwh", "cost"]
    for printed, design in zip(pdf.front_rows(), front, strict=True):
        assert_rounds_to(printed[1:], [design[name] for name in names])
    if example == "toronto":
        (cost,) = pdf.cells("Cost ($)")  # No design that nobody asked for.
        assert cost in [f"{float(design['cost']):,.0f}" for design in front]
    else:
        best = max(front, key=lambda design: float(design["npv"]))
        assert_rounds_to(pdf.cells("NPV* ($)")[:1], [best["npv"]])
        assert "Design 1: Highest NPV" in pdf.pages[0] and "Not estimated" in pdf.pages[0]
    assert "Seed 7" in pdf.lines
    assert "before tax" in pdf.text and "illustrative" in pdf.text
    for number, page in enumerate(pdf.pages, 1):
        assert f"Page {number} of {len(pdf.pages)}" in page
    listed = pdf.pages[0].partition("Contents")[2]
    contents = re.findall(r"\b([A-I]) +(\S.*?) {2,}(\d+)\b", listed)
    assert len(contents) == 9
    for letter, title, number in contents:
        assert re.search(f"{letter} +{title}", pdf.pages[int(number) - 1])


def test_given_designs_equal_evaluate_and_their_cost_is_split_by_the_prices(report, cli, tmp_path):
    designs = [f"{name},{8 + n},1.13,{10 + 5 * n},0.8,200,0.2" for n, name in enumerate(AWKWARD)]
    designs[2] = designs[2].replace(",0.2", ",0.9")  # Its top edge is too high.
    (tmp_path / "Zürich 東.csv").write_text("\n".join([HEADER, *designs]), encoding="utf-8")
    typed = ("--set", "costs.fixed=60000")  # The default, but not this example's price.
    pdf = report("flat-roof", *SHORT, *typed, "--designs", "Zürich 東.csv")
    scored = records(cli("evaluate", "flat-roof", "Zürich 東.csv", *typed)[1])

    for label, name in {
        "AC energy (MWh/year)": "energy_mwh",
        "Sunlight on panels (MWh/year)": "incident_mwh",
        "Cost ($)": "cost",
        "Pitch (m)": "pitch_m",
        "Capacity (kWp)": "capacity_kwp",
        "Specific yield (kWh/kWp)": "specific_yield_kwh_kwp",
        "Performance ratio": "performance_ratio",
        "LCOE* ($/kWh)": "lcoe",
        "NPV* ($)": "npv",
        "Payback* (years)": "payback_years",
    }.items():
        assert_rounds_to(pdf.cells(label), column(scored, name))
    for label, name, price in (
        ("Modules ($)", "capacity_kwp", 250),
        ("Inverters ($)", "capacity_kwp", 70 / 1.2),
        ("Installation ($)", "capacity_kwp", 450),
        ("Upkeep and rent a year ($)", "capacity_kwp", 15),
        ("Income in the first year ($)", "energy_mwh", 120),
    ):
        assert_rounds_to(pdf.cells(label), [price * float(it) for it in column(scored, name)])
    assert pdf.cells("Fixed cost ($)") == ["60,000"] * 3
    assert all(f"Design {n}: {name}" in pdf.lines for n, name in enumerate(AWKWARD, 1))
    assert "Keeps every limit yes yes NO" in pdf.lines
    assert re.search(r"Top edge is [\d.]+ m, above the limit of [\d.]+ m\.", pdf.text)
    best = max((0, 1), key=lambda n: float(scored[n]["npv"]))
    assert f"Chosen design Design {best + 1}: {AWKWARD[best]}" in pdf.text
    assert "Designs on the front" not in pdf.text and len(pdf.pages) <= 10
    assert not KEY_OR_OPTION.findall(pdf.for_the_client())
    # The example's own prices are as illustrative as the defaults. The one that was typed is not.
    assert "Modules 250 $/kWp †" in pdf.text and "Installation 450 $/kWp †" in pdf.text
    assert re.search(r"Fixed cost 60,000 \$ (?!†)", pdf.text)


def test_a_roof_with_alternatives_fits_ten_pages_and_equals_the_design_csv(report, cli):
    hills = ("--set", "horizon.points=[[0,2],[90,9],[180,3],[270,6]]")
    pdf = report("warehouse-roof", *SHORT, *hills)
    front = records(cli("optimize", "warehouse-roof", *SHORT, *hills)[1])

    assert_is_for_a_client(pdf, front, ("Fixed tilt", "East-west"))


def test_a_project_that_uses_everything_fits_ten_pages(report, cli, tmp_path):
    period = "{{months=[{}],hours=[8,20],buy_per_kwh=0.2}}".format
    changes = (
        *("finance.debt_pct=60", "finance.tax_pct=20", "costs.lifetime_years=40"),
        *("battery.kwh=[0,100]", "tariff.demand_per_kw_month=12", "costs.subsidy_pct=10"),
        f"tariff.periods=[{','.join(map(period, range(1, 13)))}]",
        "horizon.points=[[0,2],[90,9],[180,3],[270,6]]",
        "note=" + "a\n" * 400,
    )
    words = ("warehouse-roof", *SHORT, *(f"--set={change}" for change in changes))
    head, *lines = cli("optimize", *words)[1].splitlines()
    (tmp_path / "stars.csv").write_text("\n".join([head, *(lines * 30)[:30]]), encoding="utf-8")

    pdf = report(*words, "--designs", "stars.csv")

    assert pdf.pages_before_plans <= 10 and len(pdf.cells("Lowest debt cover")) == 4
    assert all(it in pdf.text for it in ("What if, for", "Loan and tax of", "Period 12", "Seed 7"))
    assert "for the rest of this part" not in pdf.text and "a a a" in pdf.text
    assert "costs.lifetime_years=40" in pdf.command()


def test_long_text_stays_within_the_margins_and_warnings_are_printed(report):
    title = "=1+1 <b>x</b> " + "W" * 300
    south = ("weather.source=clear-sky", "site.latitude_deg=-34", "site.longitude_deg=151")
    sets = (
        *south,
        "costs.panel_per_m2=1e12",
        f"title={title}",
        "note=" + "line\n" * 80,
        "site.name=" + "long name " * 99,
    )
    pdf = report("toronto", *SHORT, *(word for key in sets for word in ("--set", key)))

    assert "=1+1 <b>x</b>" in pdf.pages[0]
    assert pdf.text.count("A clear sky has no clouds") == 1
    assert "Read them on the next page" in pdf.pages[0] and "Plan, to scale" in pdf.pages[0]
    assert all(len(cell) > 15 for cell in pdf.cells("Cost ($)"))  # Large sums are not broken.
    assert "Shadows are for 21 June" in pdf.text
    for word, left, top, right, bottom in pdf.word_boxes():  # A4 is 595 by 842 points.
        assert left > 45 and right < 595 - 45 and top > 40 and bottom < 842 - 35, word


def test_printed_command_writes_the_same_report_with_no_display(report, tmp_path):
    title = "title=" + "It's a <b>long</b> title, =1+1. " * 5
    first = report(
        "toronto", *SHORT, "--set", title.strip(), "--algorithm", "gde3", "--all-designs"
    )
    words = first.command()
    first.path.unlink()
    screens = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    environment = {name: value for name, value in os.environ.items() if name not in screens}
    again = subprocess.run([sys.executable, "-m", *words], env=environment, capture_output=True)

    assert (again.returncode, again.stderr) == (0, b"")
    second = Pdf(first.path)
    assert second.front_rows() == first.front_rows()
    assert second.command() == words
    assert title.strip() in words


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("-o", "missing/report.pdf"), "its folder does not exist"),
        (("-o", "."), "it is a folder"),
        (("-o", "x" * 300 + ".pdf"), "Cannot write"),
        (("--designs", "one.csv", "-o", "one.csv"), "made from it"),
        (("--designs", "many.csv", "-o", "a.pdf"), "up to 200 chosen designs"),
        (("--set", "starred=[{rows=2}]", "-o", "a.pdf"), "height_m is missing"),
        ((), "-o"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    for name, count in (("one.csv", 1), ("many.csv", 201)):
        (tmp_path / name).write_text(HEADER + "\na,3,1,20,1,180,0.5" * count)
    status, _, errors = cli("report", "toronto", *SHORT, *words)

    (line,) = errors.splitlines()
    assert (status, cause in line) == (2, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["many.csv", "one.csv"]
    assert (tmp_path / "one.csv").read_text().startswith(HEADER)


@pytest.fixture
def _in_a_terminal():
    """A shell starts its background jobs with Ctrl+C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("_in_a_terminal")
def test_ctrl_c_while_qt_paints_stops_cleanly_and_writes_nothing(cli, tmp_path, monkeypatch):
    paint, painted = pyqtgraph.AxisItem.generateDrawSpecs, []

    def interrupted(axis, painter):
        signal.raise_signal(signal.SIGINT)
        painted.append(axis)
        return paint(axis, painter)

    monkeypatch.setattr(pyqtgraph.AxisItem, "generateDrawSpecs", interrupted)
    outcome = cli("report", "toronto", *SHORT, "-o", tmp_path / "a.pdf")

    assert outcome == (130, "", "pvdesigner: stopped.\n")
    assert painted
    assert not list(tmp_path.iterdir())
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_report_names_no_folder_and_no_overridden_field(report, tmp_path):
    folder = tmp_path / "confidential"
    folder.mkdir()
    weather = shutil.copy(built_in_path("greensboro"), folder / "site.csv")
    (folder / "prices.csv").write_text("price per kWh\n" + "0.1\n" * 8760)
    (project := folder / "roof.toml").write_text(
        'plot = { shape = "polygon", origin_deg = [36.2, -79.95] }\n'
        "mounting.tilt_choices_deg = [10, 20]\ncosts.price_per_kwh = 0.0777"
    )
    prices = ("--set", f"tariff.sell_path={folder / 'prices.csv'}")

    pdf = report(project, "--weather", weather, *prices, *SHORT)

    text = " ".join(pdf.text.split())
    assert "confidential" not in text + "".join(pdf.command())
    assert {"roof.toml", "site.csv", 'tariff.sell_path="prices.csv"'} <= set(pdf.command())
    assert "0.0777" not in text and "0 to 90°" not in text
    assert "36.20° N, 79.95° W" in pdf.pages[0] and "The plot lies" not in text
    assert "36.20° N, 79.95° W, 11.1 km from" in text  # A tenth of a degree of latitude.


def test_a_report_has_each_warnings_fact_and_not_its_remedy(report):
    changes = {"model.kind": "electrical", "model.cell_temperature": False}
    (notice,) = Study(Project().with_values(changes)).warnings

    pdf = report("toronto", *SHORT, *(f"--set={k}={str(v).lower()}" for k, v in changes.items()))

    text = " ".join(pdf.text.split())
    assert notice.fact in text and notice.remedy not in text
