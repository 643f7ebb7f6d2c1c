"""A hillside with a builder's offer to check: from a terrain model to what beats the offer."""

from PySide6.QtWidgets import QDialogButtonBox

from pvdesigner.gui.plan.terrain_dialog import TerrainDialog
from tests.gui.client_jobs.parcels import import_parcel, parcel_file
from tests.gui.driving import settle
from tests.gui.report.pdf import Pdf, needs_poppler

PLACE_DEG = 33.9864, -117.9583
OFFER = {"pitch_m": "8.5", "tilt_deg": "30", "clearance_m": "1", "dc_ac_ratio": "1.2"}


def import_terrain(user, path):
    user.open_step("Area")
    user.press("Terrain…")
    terrain = user.dialog(TerrainDialog)
    user.will_pick(path)
    user.press("Import file…", terrain)
    user.wait(terrain.buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled)
    user.press("OK", terrain)


def hillside_job(user, data_dir, folder, scale=1):
    parcel = parcel_file(data_dir, folder / "Hillside.geojson", 5, PLACE_DEG, 6 * scale)
    with user.step("Weather file"):
        new = user.start("New field", data_dir / "weather/long_beach_tmyx.epw")
    with user.step("Map and module"):
        import_parcel(user, new, parcel)
        user.will_pick(data_dir / "equipment/trina_375.pan")
        user.press("Import PAN…", new)
    with user.step("Create"):
        user.create(new)
    with user.step("Terrain"):
        import_terrain(user, data_dir / "terrain/copernicus_degrees_deflate.tif")
        settle(user.qtbot, user.workspace)
    with user.step("Type the offer"):
        user.clicks += 1 + len(OFFER)
        user.values += len(OFFER)
        user.enter(**OFFER)
        user.workspace.chosen.popover.hide()
    with user.step("Beat my layout"):
        page = user.page("Beat my layout")
        user.press("Use the chosen design")
        user.wait(page.star.isVisible)
    with user.step("Star"):
        user.fill(page.name, "The offer")
        user.press("Star these for the report")
    with user.step("Report, with its search"):
        user.session.edit(user.budget)
        user.save("Report as PDF", folder / "report.pdf")
    return page


@needs_poppler
def test_what_beats_a_builders_offer_is_in_the_report(user, data_dir, tmp_path):
    page = hillside_job(user, data_dir, tmp_path, scale=0.25)

    stars, pdf = user.selection.stars, Pdf(tmp_path / "report.pdf")
    npv, cost = stars.scored["npv"], stars.scored["cost"]
    assert user.session.project.has_terrain and list(stars.scored["feasible"]) == [0, 1, 1]
    assert user.selection.design == stars.designs[1]
    assert stars.names == (
        "The offer",
        "Higher NPV for the same cost",
        "Lower cost for the same NPV",
    )
    assert stars.scored["tilt_deg"][0] == 30 and round(stars.scored["pitch_m"][0], 6) == 8.5
    assert npv[1] > npv[0] and cost[1] <= cost[0] and cost[2] < cost[0] and npv[2] >= npv[0]
    assert f"{npv[1] - npv[0]:+,.0f}" in page.entries[1].headline.text()
    first = " ".join(pdf.pages[0].split())
    assert f"“The offer” is beaten by “{stars.names[1]}”: NPV {npv[1]:,.0f} $" in first
    assert "yes, outside the search" in pdf.text and "Outside the project's limits" not in pdf.text
    assert (user.clicks, user.values) == (33, 5)
