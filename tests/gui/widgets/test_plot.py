from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from pvdesigner.gui.widgets.images import save_image
from pvdesigner.gui.widgets.plot import Plot
from pvdesigner.gui.widgets.theme import theme


@pytest.fixture
def plot(qtbot):
    plot = Plot("Front", x="Cost (<b>x</b>)", y="AC energy (MWh)")
    plot.plot([0, 2e6], [0, 1], symbol="o", symbolBrush="#ff0000")
    plot.resize(500, 300)
    qtbot.addWidget(plot)
    with qtbot.waitExposed(plot):
        plot.show()
    return plot


def test_svg_holds_shapes_whole_numbers_and_literal_labels(plot, tmp_path):
    save_image(plot, tmp_path / "Zürich 東.svg")

    root = ElementTree.parse(tmp_path / "Zürich 東.svg").getroot()
    words = "".join(root.itertext())
    assert "Cost (<b>x</b>)" in words
    assert "1,000,000" in words
    assert not root.findall(".//{*}image")
    assert root.findall(".//{*}clipPath")  # Or a zoomed curve would run over the axes.
    assert any(group.get("fill") == "#ff0000" for group in root.iter())


def test_png_is_sharp_and_follows_the_theme(plot, tmp_path):
    lightness = {}
    for mode in ("light", "dark"):
        theme().set_mode(mode)
        save_image(plot, tmp_path / "front.png")
        image = QImage(str(tmp_path / "front.png"))
        lightness[mode] = image.pixelColor(998, 2).lightness()
    assert (image.width(), image.height()) == (1000, 600)
    assert lightness["dark"] < 64 < 192 < lightness["light"]


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_text_colours_meet_the_wcag_contrast_of_four_and_a_half(mode):
    def luminance(color):
        linear = [
            c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in color.getRgbF()
        ]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2] + 0.05

    theme().set_mode(mode)
    colors = theme().colors
    for ink in (colors.text, colors.muted, colors.accent, colors.error, colors.good):
        for ground in (colors.steps, colors.background):
            darker, lighter = sorted((luminance(ink), luminance(ground)))
            assert lighter / darker >= 4.5
