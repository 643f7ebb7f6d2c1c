import pytest

from tests.simulation.measured import compare


@pytest.mark.parametrize(
    ("plant", "shading"), [(30, "electrical"), (40, "electrical"), (20, "linear")]
)
def test_the_shape_of_a_real_plants_day_is_met(data_dir, plant, shading):
    _, energy_error, _ = compare(data_dir / "measured", plant, shading)

    assert abs(energy_error) < 0.03
