"""Write a parcel as a shapefile, and its ground as a GeoTIFF, into the folder that is named.

The check of the bundle runs this with the build's Python, which has the libraries.
"""

import sys
from pathlib import Path

import numpy as np
import rasterio
import shapefile

_CRS = rasterio.CRS.from_epsg(32617)  # UTM zone 17 N, which holds Greensboro
_EAST_M, _NORTH_M = 594_000, 3_995_000
_CORNERS_M = ((0, 0), (0, 120), (150, 120), (150, 0), (0, 0))
_STEP_M, _MARGIN_M, _CELLS = 10, 300, 75


def write_parcel(path: Path) -> None:
    with shapefile.Writer(str(path)) as writer:
        writer.field("name", "C")
        writer.poly([[(_EAST_M + east, _NORTH_M + north) for east, north in _CORNERS_M]])
        writer.record("Parcel")
    path.with_suffix(".prj").write_text(_CRS.to_wkt(), encoding="ascii")


def write_ground(path: Path) -> None:
    """It rolls from west to east, and falls by 5 % to the south."""
    south_m, east_m = np.indices((_CELLS, _CELLS)) * _STEP_M
    heights_m = 280 - 0.05 * south_m + 2 * np.sin(east_m / 40)
    top_m = _NORTH_M - _MARGIN_M + _CELLS * _STEP_M
    grid = rasterio.Affine(_STEP_M, 0, _EAST_M - _MARGIN_M, 0, -_STEP_M, top_m)
    shape = {"width": _CELLS, "height": _CELLS, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=_CRS, transform=grid, compress="deflate", **shape) as raster:
        raster.write(heights_m, 1)


if __name__ == "__main__":
    write_parcel(Path(sys.argv[1], "parcel.shp"))
    write_ground(Path(sys.argv[1], "ground.tif"))
