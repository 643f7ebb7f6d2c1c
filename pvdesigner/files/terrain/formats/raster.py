"""GeoTIFF and ESRI ASCII grids. Only the tiles that hold a wanted point are read."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pvdesigner.base.arrays import Array
from pvdesigner.base.decoding import to_text
from pvdesigner.base.errors import InputError
from pvdesigner.base.projections import projection
from pvdesigner.files.outlines.units import UNITS, unit_named
from pvdesigner.files.raw import beside
from pvdesigner.files.terrain.elevations import Elevations, without_no_data
from pvdesigner.physics.geometry.ground import bilinear

TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_TILE = 1024
_REACH_CELLS = 3_000
_MOST_BLOCK_CELLS = 50_000_000
_MOST_SIDE_BYTES = 100_000
# Files beside a raster, such as its overviews, can name other files and addresses.
_SETTINGS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_CACHEMAX": 64 << 20,
    "GTIFF_REPORT_COMPD_CS": "YES",
}


def read_raster(path: Path, driver: str) -> Elevations:
    """``driver`` is GDAL's name of the format, so that no other can claim the file."""
    with _opened(path, driver) as raster:
        if (
            (raster.count > 2 and raster.dtypes[0] == "uint8")
            or raster.dtypes[0] not in np.sctypeDict
            or "complex" in raster.dtypes[0]
        ):
            raise InputError(
                f"{path.name} has {raster.count} bands, so it is a picture and not a model of "
                "heights. Choose a digital terrain model (DTM)."
            )
        if math.prod(raster.block_shapes[0]) > _MOST_BLOCK_CELLS:
            raise InputError(
                f"{path.name} is stored in pieces of over {_MOST_BLOCK_CELLS:,} cells. Save it "
                "again with tiles, or cut out the site."
            )
        to_file = _cell_frame(path, raster.transform)
        corners = np.array([(x, y, 1) for x in (0, raster.width) for y in (0, raster.height)])
        corners = corners @ to_file[:2].T
        crs = raster.crs.to_wkt() if raster.crs else _text_beside(path, ".prj")
        unit = raster.units[0]
    spacing = math.sqrt(abs(np.linalg.det(to_file)))
    return Elevations(
        path.name,
        partial(_heights, path, driver, np.linalg.inv(to_file)),
        (*corners.min(axis=0), *corners.max(axis=0)),
        spacing,
        reach=_REACH_CELLS * spacing,
        crs=crs,
        height_unit_m=_height_unit_m(unit, crs),
    )


@contextmanager
def _opened(path: Path, driver: str) -> Iterator[Any]:
    import rasterio

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.Env(**_SETTINGS),
            rasterio.open(path.resolve(), driver=driver) as raster,
        ):
            yield raster
    except InputError:
        raise
    except Exception as error:  # GDAL's errors have many classes, some of them private.
        reason = str(error.__cause__ or error).replace(str(path.resolve()), path.name)
        raise InputError(
            f"{path.name} cannot be read as a raster of heights ({reason[:200].rstrip('.')}). "
            "Download or export it again."
        ) from None


def _text_beside(path: Path, suffix: str) -> str:
    return to_text(beside(path, suffix, _MOST_SIDE_BYTES) or b"").strip()


def _cell_frame(path: Path, transform: Any) -> Array:
    """Return the matrix from a column and a row, counted from the raster's corner, to x and y."""
    matrix = np.reshape(transform[:9], (3, 3))
    if transform.is_identity and (world_file := _text_beside(path, ".tfw").split()):
        matrix[:2] = np.array(world_file, float).reshape(3, 2).T
        matrix[:2, 2] -= matrix[:2, :2].sum(axis=1) / 2  # It gives the middle of the first cell.
    elif transform.is_identity:
        raise InputError(
            f"{path.name} does not say where it lies. Export it as a GeoTIFF, or put its .tfw file "
            "beside it."
        )
    if not (np.abs(matrix) < 1e12).all() or abs(np.linalg.det(matrix)) < 1e-18:
        raise ValueError("its cells have no usable size or place")
    return matrix


def _height_unit_m(word: str | None, crs: str) -> float | None:
    try:
        return UNITS[unit_named(word or "")].metres
    except InputError:
        pass
    try:
        axes = projection(crs).axis_info
    except InputError:
        return None
    return next((axis.unit_conversion_factor for axis in axes if axis.direction == "up"), None)


def _heights(path: Path, driver: str, to_cells: Array, points: Array) -> Array:
    heights = np.full(len(points), np.nan)
    column, row = (points @ to_cells[:2, :2].T + to_cells[:2, 2]).T
    with _opened(path, driver) as raster:
        (inside,) = np.nonzero(
            (column >= 0) & (column <= raster.width) & (row >= 0) & (row <= raster.height)
        )
        # Heights belong to the middles of the cells.
        last = (raster.height - 1, raster.width - 1)
        cells = np.clip(np.column_stack([row, column])[inside] - 0.5, 0, last)
        tiles = cells // _TILE @ (raster.width, 1)
        for tile in np.unique(tiles):
            own = tiles == tile
            start = cells[own].min(axis=0).astype(int)
            stop = np.ceil(cells[own].max(axis=0)).astype(int) + 1
            window = raster.read(1, window=tuple(zip(start, stop, strict=True)), masked=True)
            values = without_no_data(window.astype(float).filled(np.nan))
            heights[inside[own]] = _between_known(values, *(cells[own] - start).T)
        return heights * raster.scales[0] + raster.offsets[0]


def _between_known(values: Array, row: Array, column: Array) -> Array:
    """Interpolate where at least half of the weight lies on cells that have a height."""
    weight = bilinear(np.isfinite(values).astype(np.float32), row, column)
    weighted = bilinear(np.nan_to_num(values), row, column)
    return np.divide(weighted, weight, out=np.full(len(row), np.nan), where=weight >= 0.5)
