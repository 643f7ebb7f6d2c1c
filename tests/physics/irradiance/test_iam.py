import numpy as np
import pvlib
import pytest

from pvdesigner.physics.irradiance import iam


def test_beam_transmission_agrees_with_pvlib():
    angle_deg = np.linspace(0, 90, 361)
    cos_i = np.cos(np.radians(angle_deg))

    error = iam.beam_transmission(cos_i, iam.glass().beam_terms) - pvlib.iam.physical(
        angle_deg, n_ar=1.29
    )

    assert np.abs(error).max() < 0.01
    assert np.abs(error * cos_i).max() < 0.001  # As a share of the beam's normal irradiance.


@pytest.mark.parametrize("tilt_deg", [10, 30, 60, 90, 150])
def test_diffuse_transmission_agrees_with_marions_integral(tilt_deg):
    expected = pvlib.iam.marion_diffuse("physical", tilt_deg, n_ar=1.29)

    actual = iam.glass().diffuse(np.array([tilt_deg]))

    # pvlib sums over patches of 1°.
    assert actual.sky == pytest.approx(expected["sky"], abs=0.001)
    assert actual.ground == pytest.approx(expected["ground"], abs=0.002)
    assert actual.horizon == pytest.approx(expected["horizon"], abs=0.001)
