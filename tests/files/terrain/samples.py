"""Small files of each format, which all hold the same tilted plane around a square plot."""

import numpy as np
import pyproj
import rasterio
from rasterio.transform import Affine

import pvdesigner
from tests.files.outlines.samples import LATITUDE, LONGITUDE, degrees, dxf, geojson, save

SQUARE = [(0, 0), (40, 0), (40, 40), (0, 40)]
ON_PLAN = pyproj.Proj(proj="aeqd", lat_0=LATITUDE, lon_0=LONGITUDE, ellps="WGS84")
SURVEYED = [(x, y) for x in (-20, 5, 30, 60) for y in (-10, 20, 50)]
SHIFT = np.array([1000, 5000])
"""Where the local drawing has the plot's first corner."""


def plane(east, north):
    return 400 + 0.1 * np.asarray(east) - 0.05 * np.asarray(north)


def on_map(folder, terrain, **keywords):
    plot = save(folder, "plot.geojson", geojson(degrees(SQUARE)))
    return pvdesigner.load_project("flat-roof", plot=plot, terrain=terrain, **keywords)


def in_drawing(folder, terrain, **keywords):
    plot = save(folder, "plot.csv", "x_m,y_m\n" + "".join(f"{x},{y}\n" for x, y in SQUARE + SHIFT))
    return pvdesigner.load_project("flat-roof", plot=plot, terrain=terrain, **keywords)


def raster(path, code=25833, cell=5, cells=60, surface=plane, unit_m=1, named=True, **options):
    to_grid = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    x, y = to_grid(LONGITUDE, LATITUDE)
    steps = cell * (np.arange(cells) - (cells - 1) / 2)
    places = to_grid(*np.meshgrid(x + steps, y - steps), direction="INVERSE")
    frame = Affine(cell, 0, x - cell * cells / 2, 0, -cell, y + cell * cells / 2)
    options = {"driver": "GTiff", "crs": f"EPSG:{code}" if named else None} | options
    shape = {"width": cells, "height": cells, "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", transform=frame, **shape, **options) as file:
        file.write(surface(*ON_PLAN(*places)) / unit_m, 1)
    return path


def points():
    return [(x + SHIFT[0], y + SHIFT[1], float(plane(x, y))) for x, y in SURVEYED]


def table(line="{x} {y} {z}", header="", unit_m=1):
    rows = (dict(zip("xyz", np.divide(it, unit_m), strict=True)) for it in points())
    return header + "".join(line.format(n=n, **row) + "\n" for n, row in enumerate(rows, 1))


def triangles():
    corners = [3 * column + row for column in range(3) for row in range(2)]
    return [face for at in corners for face in ((at, at + 3, at + 4), (at, at + 4, at + 1))]


def landxml():
    def surface(name, raised):
        rows = table(f'<P id="{{n}}">{{y}} {{x}} {raised}{{z}}</P>', unit_m=0.3048)
        faces = "".join(f"<F>{a + 1} {b + 1} {c + 1}</F>" for a, b, c in triangles())
        definition = f"<Definition><Pnts>{rows}</Pnts><Faces>{faces}</Faces></Definition>"
        return f'<Surface name="{name}">{definition}</Surface>'

    return f"""<LandXML><Units><Imperial linearUnit="foot"/></Units>
        <Surfaces>{surface("Design", 1)}{surface("Existing ground", "")}</Surfaces></LandXML>"""


def dxf_faces():
    def draw(space):
        for layer, raised in (("DTM", 0), ("Roofs", 6)):
            for face in triangles():
                corners = [np.add(points()[at], (0, 0, raised)) for at in face]
                space.add_3dface(corners, dxfattribs={"layer": layer})

    return dxf(draw)


def dxf_contours():
    def draw(space):
        for height in range(393, 410):
            ends = [np.add(SHIFT, ((height - 400 + 0.05 * y) / 0.1, y)) for y in (-20, 60)]
            space.add_lwpolyline(ends, dxfattribs={"layer": "Contours", "elevation": height})
        space.add_lwpolyline(SQUARE + SHIFT, dxfattribs={"layer": "Contours"})
        space.add_point((*SHIFT + 20, 420), dxfattribs={"layer": "Trees"})

    return dxf(draw)


def ascii_grid():
    heights = plane(*np.meshgrid(np.arange(-20, 70, 10), np.arange(60, -30, -10)))
    header = (
        f"NCOLS 9\nNROWS 9\nXLLCENTER {SHIFT[0] - 20}\nYLLCENTER {SHIFT[1] - 20}\nCELLSIZE 10\n"
    )
    return header + "".join(" ".join(map(str, row)) + "\n" for row in heights)


SURVEYS = {
    "bare.xyz": table,
    "north_first.txt": lambda: table("{y}\t{x}\t{z}"),
    "spaced.csv": lambda: table("{x}, {y}, {z}"),
    "pnezd.csv": lambda: table("{n},{y},{x},{z},top of bank"),
    "german.csv": lambda: table("{n};{y};{x};{z}", "Aufmaß\nNr;Hochwert;Rechtswert;Höhe\n").replace(
        ".", ","
    ),
    "feet.csv": lambda: table("{x},{y},{z}", "Easting (ft),Northing (ft),Elev (ft)\n", 0.3048),
    "surface.xml": landxml,
    "faces.dxf": dxf_faces,
    "contours.dxf": dxf_contours,
    "grid.asc": ascii_grid,
}
