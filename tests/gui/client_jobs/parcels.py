"""The outline of a real field, as a map file of a wanted size at the place of a job's data."""

import json
import math

import numpy as np
import shapely
import shapely.geometry

from pvdesigner.gui.plan.import_dialog import ShapesDialog


def _degree_m(latitude_deg):
    """Return the length of a degree to the east and to the north, within 0.3 %."""
    return np.array([111_400 * math.cos(math.radians(latitude_deg)), 111_000])


def parcel_file(data_dir, path, number, place_deg, hectares):
    """Write one of the South Tyrol parcels, centred on a latitude and a longitude."""
    parcels = json.loads((data_dir / "sites/south_tyrol_parcels.geojson").read_text("utf-8"))
    feature = next(it for it in parcels["features"] if it["properties"]["FID"] == number)
    real = shapely.geometry.shape(feature["geometry"])
    centre, (latitude_deg, longitude_deg) = real.centroid, place_deg
    metres = shapely.transform(real, lambda it: (it - centre.coords[0]) * _degree_m(centre.y))
    to_degrees = math.sqrt(1e4 * hectares / metres.area) / _degree_m(latitude_deg)
    moved = shapely.transform(metres, lambda it: it * to_degrees + (longitude_deg, latitude_deg))
    feature |= {"geometry": shapely.geometry.mapping(moved), "properties": {"name": path.stem}}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path


def import_parcel(user, new, path):
    user.will_pick(path)
    user.press("Import a map or a drawing…", new)
    shapes = user.dialog(ShapesDialog)
    user.wait(lambda: shapes.listed)
    user.press("Import", shapes)
