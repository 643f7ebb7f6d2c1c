"""Small files of each format, which all hold the same L-shaped roof."""

import io
import json
import sqlite3
import struct
import zipfile

import ezdxf
import pyproj
import shapefile
import shapely

ROOF = [(0, 0), (40, 0), (40, 15), (20, 15), (20, 30), (0, 30)]
COURT = [(5, 5), (10, 5), (10, 9), (5, 9)]
AREA_M2 = 40 * 15 + 20 * 15 - 5 * 4
LATITUDE, LONGITUDE = 47.48, 8.55


def degrees(ring):
    project = pyproj.Proj(proj="aeqd", lat_0=LATITUDE, lon_0=LONGITUDE, ellps="WGS84")
    return [project(x, y, inverse=True) for x, y in [*ring, ring[0]]]


def geojson(*rings, name="Roof", crs=None, **properties):
    geometry = {"type": "Polygon", "coordinates": rings or [degrees(ROOF), degrees(COURT)]}
    feature = {"type": "Feature", "properties": {"name": name, **properties}, "geometry": geometry}
    member = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **member, "features": [feature]}, indent=1)


def kml():
    outer, inner = (" ".join(f"{x}, {y},7" for x, y in degrees(it)) for it in (ROOF, COURT))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<k:kml xmlns:k="http://earth.google.com/kml/2.1"><Document><Folder><name>Site</name>
<NetworkLink><Link><href>other.kml</href></Link></NetworkLink>
<Placemark><name>Roof</name><MultiGeometry><Polygon><altitudeMode>relativeToGround</altitudeMode>
<outerBoundaryIs><LinearRing><coordinates>{outer}</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>{inner}</coordinates></LinearRing></innerBoundaryIs>
</Polygon></MultiGeometry></Placemark></Folder></Document></k:kml>"""


def kmz(content=None):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(zipfile.ZipInfo("another.kml"), "<kml/>")
        archive.writestr(zipfile.ZipInfo("doc.kml"), content or kml(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def on_grid(ring, code=25832):
    project = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform
    return [project(*point) for point in degrees(ring)]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def shapefile_parts(stem="roof", code=2056, rings=(ROOF, COURT)):
    streams = {end: io.BytesIO() for end in ("shp", "shx", "dbf")}
    with shapefile.Writer(**streams) as writer:
        writer.field("NAME", "C")
        writer.poly([on_grid(rings[0], code)[::-1], *(on_grid(it, code) for it in rings[1:])])
        writer.record("Dach Süd")
    parts = {f"{stem}.{end}": stream.getvalue() for end, stream in streams.items()}
    return parts | {f"{stem}.prj": pyproj.CRS(code).to_wkt("WKT1_ESRI").encode()}


def shapefile_zip():
    return zipped(shapefile_parts("export/roof"))


def geopackage(more="", rings=(ROOF, COURT), wkb=None):
    database = sqlite3.connect(":memory:")
    database.executescript(f"""PRAGMA page_size = 512;
        CREATE TABLE gpkg_spatial_ref_sys(
            srs_id, organization, organization_coordsys_id, definition);
        CREATE TABLE gpkg_geometry_columns(table_name, column_name, geometry_type_name, srs_id);
        CREATE TABLE roofs(geom, name);
        INSERT INTO gpkg_spatial_ref_sys VALUES (7, 'epsg', 25832, '');
        INSERT INTO gpkg_geometry_columns VALUES ('roofs', 'geom', 'MULTIPOLYGON', 7); {more}""")
    roof = shapely.MultiPolygon([(on_grid(rings[0]), [on_grid(it) for it in rings[1:]])])
    header = b"GP\0\3" + struct.pack("<i4d", 7, *roof.bounds)
    database.execute(
        "INSERT INTO roofs VALUES (?, 'Roof')", [header + (wkb or shapely.force_3d(roof).wkb)]
    )
    database.commit()
    return database.serialize()


def vertex_table():
    return "x_m,y_m\n" + "\n".join("".join(f"{x},{y}\n" for x, y in it) for it in (ROOF, COURT))


def dxf(draw=None, units=6):
    drawing = ezdxf.new("R2010", units=units)
    if draw:
        draw(drawing.modelspace())
    else:
        hatch = drawing.modelspace().add_hatch(dxfattribs={"layer": "Roof"})
        hatch.paths.add_polyline_path(ROOF)
        hatch.paths.add_polyline_path(COURT)
        drawing.modelspace().add_lwpolyline(ROOF, close=True, dxfattribs={"layer": "Roof"})
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue()


def bare_dxf():
    """No header, no subclass markers; a bulge, a spline, a circle and a block."""
    corners = "".join(f"10\n{x}\n20\n{y}\n" for x, y in ROOF)
    knots = "".join(f"40\n{knot}\n" for knot in (0, 0, 0, 1, 2, 3, 4, 4, 4))
    return (
        "0\nSECTION\n2\nBLOCKS\n0\nBLOCK\n2\nTREE\n0\nCIRCLE\n10\n0\n20\n0\n40\n2\n0\nENDBLK\n"
        "0\nENDSEC\n0\nSECTION\n2\nENTITIES\n"
        f"0\nLWPOLYLINE\n8\nRoof\n90\n6\n70\n1\n{corners}42\n1\n"
        f"0\nSPLINE\n8\nPath\n71\n2\n{knots}{corners}"
        "0\nINSERT\n8\nTrees\n2\nTREE\n10\n50\n20\n5\n0\nENDSEC\n0\nEOF\n"
    )


FORMATS = {
    "roof.geojson": geojson,
    "roof.kml": kml,
    "roof.kmz": kmz,
    "roof.dxf": dxf,
    "roof.csv": vertex_table,
    "roof.zip": shapefile_zip,
    "roof.gpkg": geopackage,
}


def save(folder, name, content=None):
    content = FORMATS[name]() if content is None else content
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def damaged(content, rng):
    """Cut, repeat or replace a few pieces of a file."""
    words = (b"", b"nan", b"1e308", b"-1", b"0", b"\n", b"[", b"<", b",", b'"', b"\xff", b"null")
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        end = start + rng.choice((0, 1, 1, 2, 5, 40))
        content = content[:start] + rng.choice((*words, content[start:end] * 2)) + content[end:]
    return content
