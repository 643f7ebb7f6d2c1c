"""A project typed by hand gets the defaults that suit what it describes."""

import pytest

from pvdesigner import InputError, evaluate, load_project, optimize
from pvdesigner.files import templates
from pvdesigner.files.project_file import example_names, parse_project
from pvdesigner.project.outdated import outdated, updated
from pvdesigner.studies.layout.study import Study

WEATHER = 'weather.source = "greensboro"\n'
RECTANGLE = WEATHER + 'plot = { shape = "rectangle", width_m = 22.6, depth_m = 150 }\n'
DESIGN = {"rows": 30, "height_m": 2.28, "tilt_deg": 0, "gap_m": 2}
DESIGN |= {"azimuth_deg": 180, "clearance_m": 0.5}
SHORT = {"search.population": 12, "search.evaluations": 36}


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        ("module.power_wp = 580", "electrical"),
        ("inverter.ac_kw = 110", "electrical"),
        ('load = { source = "office", yearly_kwh = 1e5 }', "electrical"),
        ("costs.price_per_kwh = 0.06", "electrical"),
        ("model.albedo = 0.3", "electrical"),
        ('mounting.kind = "tracker"', "electrical"),
        ('search.first_objective = "NPV"', "electrical"),
        ('plot.shape = "polygon"', "electrical"),
        ('module.power_wp = 400\nmodel.kind = "incident"', "incident"),
        ("format_version = 2\nmodule.power_wp = 400", "incident"),
        ('costs = { currency = "€", panel_per_m2 = 100 }', "incident"),
        ('plot.shape = "rectangle"', "incident"),
    ],
)
def test_what_only_a_real_plant_has_chooses_the_electrical_model(line, kind):
    assert parse_project(line).model.kind == kind


def test_a_typed_field_takes_as_many_rows_as_fit_and_pays_for_its_size_alone():
    project = parse_project(RECTANGLE + "module.power_wp = 580\nmounting.module_gap_m = 0")

    scored = evaluate(project, [DESIGN]).iloc[0]

    kwp, area_m2 = 30 * 20 * 0.58, 30 * 20 * 2.28 * 1.13
    plant = kwp * (250 + 300 + 70 / 1.2) + area_m2 * (25 + 6 * 0.5)
    assert scored.feasible
    assert scored.cost == pytest.approx(plant + 5000 * (kwp / 100) ** 0.7, rel=1e-6)


def test_the_papers_field_keeps_the_papers_ranges():
    rack = parse_project("plot.depth_m = 20").mounting

    assert (rack.rows, rack.gap_m) == ((1, 10), (0.8, 2.5))


def test_the_typed_faults(data_dir):
    def front(name):
        return optimize(load_project(data_dir / "faults" / "projects" / name).with_values(SHORT))

    no_kind = front("typed_no_kind.toml")
    assert no_kind.capacity_kwp.to_numpy() == pytest.approx(0.59 * no_kind.modules.to_numpy())
    assert front("typed_field.toml").built_rows.max() > 10
    with pytest.raises(InputError) as refusal:
        front("typed_sydney.toml")
    assert refusal.value.code == "site-without-weather"


def test_the_wrong_defaults_of_an_old_file_are_listed_and_can_be_updated():
    typed = RECTANGLE + 'model.kind = "electrical"\nmounting.gap_m = [1, 3]\n'
    old = parse_project("format_version = 2\n" + typed)

    changes = {key: value for it in outdated(old) for key, value in it.changes.items()}

    expected = {"mounting.rows": "auto", "costs.land_per_m2": 0, "costs.fixed": "auto"}
    assert expected.items() <= changes.items()
    assert "mounting.gap_m" not in changes
    assert not list(outdated(old.with_values(changes)))


def test_an_old_file_whose_module_was_ignored_is_updated_to_what_it_would_be_today():
    typed = RECTANGLE + "module.power_wp = 590"

    today, old = parse_project(typed), updated(parse_project("format_version = 2\n" + typed))

    assert (old.model, old.costs, old.mounting.rows) == (today.model, today.costs, "auto")


def test_the_papers_field_has_no_wrong_default_of_the_layout():
    found = outdated(parse_project("format_version = 2\nplot.depth_m = 20"))

    assert all(key.startswith(("hosting.", "orientation.")) for it in found for key in it.changes)


def starts():
    yield from map(load_project, example_names())
    for template in vars(templates).values():
        if isinstance(template, templates.Template):
            project = template.project()
            yield templates.sized(project, template.job) if template.job else project


def test_an_example_or_a_new_project_starts_with_at_most_two_notes():
    notes = {project.title: Study(project).warnings for project in starts()}

    assert {title: found for title, found in notes.items() if len(found) > 2} == {}
