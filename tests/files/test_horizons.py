import json
import random

import numpy as np
import pytest

from pvdesigner.base.errors import InputError
from pvdesigner.files.horizons import read_horizon_file
from tests.files.outlines.samples import damaged, save

COMPASS = (0, 90, 180, 270)
HILLS = dict(zip(COMPASS, (5.5, 20.25, 10.0, 12.0), strict=True))


def lines(pattern, azimuth=lambda bearing: bearing - 180):
    return "".join(pattern.format(a=azimuth(b), e=e, b=b, n=b // 90 + 1) for b, e in HILLS.items())


def pvsyst(*azimuth):
    points = lines("  Point_{n}={a},{e}\n", *azimuth)
    return f"PVObject_=pvHorizon\n  NPtsEff=4\n{points}  Point_5=0.0,80.0\nEnd of PVObject\n"


FILES = {
    "pvgis.csv": "Latitude (deg.): 45.0\nLongitude (deg.): 8.0\n\n"
    "A\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\t\tA_sun(s)\t\tH_sun(s)\n"
    + lines("{a}\t\t{e}\t\t-180.0\t\t0.0\t\t-180.0\t\t0.0\n")
    + "\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\nH_hor: Horizon height (degree)\n",
    "pvgis.json": json.dumps(
        {"outputs": {"horizon_profile": [{"A": b - 180, "H_hor": e} for b, e in HILLS.items()]}}
    ),
    "text.hor": "Site 12, made 2024\n" + lines("{a} {e}\nmeasured twice\n"),
    "commas.hor": lines("{a} {e}\n").replace(".", ","),
    "pvsyst.HOR": pvsyst(),
    "suneye.csv": "Mag Dec:,3\nSky 1,2,3\nbegin data\nCompass Heading (0=North),Southerly,Average\n"
    + lines("{b},{a},{e},44\n"),
    "plain.csv": lines("{b}, {e}\n"),
    "turned.csv": "My hills\nHöhe (°);Azimut (°)\n" + lines("{e};{b}\n\n").replace(".", ","),
}


def profile(path, latitude_deg=45, convention=None):
    file = read_horizon_file(path, latitude_deg)
    return file.horizon(convention or file.convention)


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_hills(tmp_path, name):
    assert dict(profile(save(tmp_path, name, FILES[name])).points) == HILLS


def test_south_of_the_equator_pvsyst_counts_from_the_north_and_a_text_file_is_doubtful(tmp_path):
    southern = save(tmp_path, "a.hor", pvsyst(lambda bearing: (180 - bearing) % 360 - 180))
    assert dict(profile(southern, -34).points) == HILLS
    assert dict(profile(save(tmp_path, "a.csv", FILES["pvgis.csv"]), -34).points) == HILLS
    assert read_horizon_file(save(tmp_path, "b.hor", FILES["text.hor"]), -34).convention is None
    assert read_horizon_file(save(tmp_path, "b.csv", lines("{a},{e}\n")), 45).convention is None


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"\x00\x01\x02\x03PVsyst\xff\x00\x00\x07", "not a text file"),
        ("azimuth,elevation\n0,5\n90,high\n180,4\n", "line 3"),
        ("azimuth,elevation\n0,n/a\n90,6\n180,4\n", "line 2"),
        ("# Hills, 2 km\n#DIV/0!,5\n90,6\n180,4\n", "line 2"),
        ("NaN,5\n90,6\n180,4\n", "line 1"),
        ("0,5\n90,6\n180\n", "line 3"),
        ("5,0\n20,180\n", "line 2: an elevation of 180°"),
        ("0,5,5\n90,20,25\n", "line 1"),
        ("x_m,y_m\n0,0\n40,0\n40,15\n", "not a horizon"),
        ('{"outputs": {"hourly": []}}', "horizon_profile"),
    ],
)
def test_a_faulty_profile_is_refused_with_its_place(tmp_path, content, words):
    with pytest.raises(InputError, match=words):
        read_horizon_file(save(tmp_path, "hills.csv", content), 45)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_damaged_files_give_a_profile_or_a_message(tmp_path, name):
    rng = random.Random(2)
    for _ in range(50):
        path = save(tmp_path, name, damaged(FILES[name].encode(), rng))
        try:
            assert np.isfinite(profile(path, convention="compass").points).all()
        except InputError as error:
            assert name in str(error)


@pytest.mark.parametrize(
    ("name", "convention", "elevations", "sky_view"),
    [
        ("yvoir_pvgis_horizon.json", None, (7.3, 26.7, 2.3, 5.3), 0.9257),
        ("pvlib_horizon.csv", None, (9.9, 10.3, 4.6, 0), 0.9780),
        ("grenoble_east_positive.csv", "south-east", (13.54, 6.17, 2.23, 6.95), 0.9825),
    ],
)
def test_public_files_give_their_profiles(data_dir, name, convention, elevations, sky_view):
    horizon = profile(data_dir / "sites" / name, convention=convention)
    np.testing.assert_allclose(horizon.elevation_deg(COMPASS), elevations, atol=0.01)
    around = np.radians(horizon.elevation_deg(np.arange(3600) / 10))
    assert np.mean(np.cos(around) ** 2) == pytest.approx(sky_view, abs=0.001)
