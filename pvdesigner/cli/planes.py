"""Read a plane that is typed as ``TILT,AZIMUTH``."""

from pvdesigner.base.errors import InputError
from pvdesigner.cli.weather_options import number


def read_plane(option: str, text: str) -> tuple[float, float]:
    """Return the tilt and the azimuth. With decimal commas, a semicolon stands between them."""
    try:
        tilt_deg, azimuth_deg = map(number, text.split(";" if ";" in text else ","))
    except ValueError:
        raise not_a_plane(option, text) from None
    return tilt_deg, azimuth_deg


def not_a_plane(option: str, text: str) -> InputError:
    return InputError(
        f"{option} {text[:60]}: give a tilt from 0 to 90 and an azimuth from 0 to 360 "
        f"(east 90, south 180), as in {option} 30,180."
    )
