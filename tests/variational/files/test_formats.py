"""Workbooks, arrays, JSON and geometries give the numbers of the plain table."""

import io
import itertools
import json
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

from variational import InputWarning, Problem, ProblemError, Radar
from variational.files import paths, read_path, read_radars

FRAME = pd.DataFrame({"sigma": [2, 3.125, 1], "y": [0.25, -0.1, 1.5], "x": [-0.5, 0.4, 1.125]})
LINE = FRAME[["x", "y"]].to_numpy().tolist()
RADARS = tuple(Radar(x, y, sigma) for sigma, y, x in FRAME.to_numpy())
SHAPE = shapely.LineString(LINE)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def excel(frame, **options):
    frame.to_excel(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def feature(geometry, **properties):
    return {"type": "Feature", "geometry": geometry.__geo_interface__, "properties": properties}


TABLE = [list(FRAME), *FRAME.to_numpy().tolist()]
BOTH = {
    "xlsx": excel(FRAME),
    "xlsx, away from the corner": excel(FRAME, index=False, startrow=3, startcol=2),
    "xlsx, on its side": excel(FRAME.T),
    "xlsx, beside notes": workbook(notes=[["Read me", 2]], data=[["# from the survey"], *TABLE]),
    "xlsx, by its name": workbook(other=[[1, 2], [3, 4]], Radars=TABLE, path=TABLE),
    "structured array": npy(FRAME.to_records()),
    "columns": json.dumps(FRAME.to_dict("list")),
    **{way: FRAME.to_json(orient=way) for way in ("records", "columns", "index", "split", "table")},
}


@pytest.mark.parametrize("form", BOTH)
def test_named_columns_in_each_format(saved, form):
    assert read_radars(saved(BOTH[form])) == RADARS
    assert read_path(saved(BOTH[form])).tolist() == LINE


@pytest.mark.parametrize(
    "content",
    [
        npy(FRAME[["x", "y", "sigma"]].to_numpy()),
        FRAME[["x", "y", "sigma"]].to_json(orient="values"),
        json.dumps({"radars": FRAME.to_dict("records"), "start": [0, 0]}),
        json.dumps(
            {
                "type": "FeatureCollection",
                "features": [feature(shapely.Point(r.x, r.y), sigma=r.sigma) for r in RADARS],
            }
        ),
    ],
    ids=["npy", "rows", "problem", "GeoJSON"],
)
def test_radars_alone(saved, content):
    assert read_radars(saved(content, "r.dat")) == RADARS
    problem = saved('start = [5, 5]\nend = [6, 6]\nradars = "r.dat"', "p.toml")
    assert Problem.load(problem).radars == RADARS


@pytest.mark.parametrize(
    "content",
    [
        npy(np.array(LINE, order="F", dtype=">f8")),
        SHAPE.wkt,
        SHAPE.wkt.lower().replace(", ", ",\n"),
        "SRID=32633;" + shapely.force_3d(SHAPE, 7).wkt,
        f'WKT,name\n"{SHAPE.wkt}",mine\n',
        shapely.MultiLineString([LINE[:2], LINE[1:]]).wkt,
        shapely.to_geojson(SHAPE),
        json.dumps({"type": "FeatureCollection", "features": [feature(SHAPE, name="mine")]}),
    ],
    ids=itertools.count(),
)
def test_paths_alone(saved, content):
    assert read_path(saved(content)).tolist() == LINE


def test_a_wide_array_lies_on_its_side(saved):
    path = np.random.default_rng(0).normal(size=(9, 2))
    assert (read_path(saved(npy(path.T))) == path).all()


def packed(size):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * size)
    return buffer.getvalue()


IN_DEGREES = {"crs": {"properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (npy(np.array([{}], dtype=object)), "Python objects, which are never loaded"),
        (npy(np.ones((5, 2)))[:-9], "damaged"),
        (npy(np.ones((5, 3))), r"vertices\[0\]"),
        (npy(np.ones(2)), r"vertices\[0\]"),
        (npy(np.float64(1)), "give a list"),
        (npy(np.array([[0, 1], [2, np.nan]])), r"vertices\[1\]: y is nan"),
        (workbook(a=TABLE, b=TABLE), "all hold numbers; name the one to read 'path'"),
        (workbook(a=[["x", "y"], [1, 2], ["=A2", "=B2"]]), "sheet 'a', row 3: x is a formula"),
        (workbook(a=[["lat", "lon"], [1, 2], [3, 4]]), "planar"),
        (workbook(a=TABLE)[:900], "nor a whole .xlsx"),
        ("SRID=4326;" + SHAPE.wkt, "planar"),
        (json.dumps(feature(SHAPE) | IN_DEGREES), "planar"),
        ('[{"lat": 1, "lon": 2}, {"lat": 3, "lon": 4}]', "planar"),
        (SHAPE.buffer(1).wkt, "POLYGON; give one LINESTRING"),
        (shapely.to_geojson(SHAPE.buffer(1)), "give one LineString"),
        (SHAPE.wkt + "\n" + SHAPE.wkt, "2 lines that do not join"),
        (SHAPE.wkt[:-4], "brackets do not close"),
        ("LINESTRING (0,5 1,5, 2,5 3,5)", "decimal points"),
        ("[[0, 1], [2, 3], [4", "JSON|close"),
    ],
    ids=itertools.count(),
)
def test_what_is_not_one_planar_line_is_refused(saved, content, message):
    with pytest.raises(ProblemError, match=f"table.csv.*(?:{message})"):
        read_path(saved(content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (shapely.to_geojson(shapely.LineString([(13.4, 52.5), (2.3, 48.9)])), "could be degrees"),
        ("LINESTRING Z (0 0 1, 1 1 2)", "third coordinate"),
    ],
)
def test_a_line_that_may_not_be_planar_draws_a_warning(saved, content, message):
    with pytest.warns(InputWarning, match=f"table.csv: .*{message}"):
        assert len(read_path(saved(content))) == 2


def test_a_workbook_is_measured_before_it_is_unpacked(saved):
    with pytest.raises(ProblemError, match="unpacks to more than the 64 MB"):
        read_radars(saved(packed(65_000_000)))


def test_without_openpyxl_the_extra_is_named(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ProblemError, match=r"\[xlsx\] extra"):
        read_radars(saved(BOTH["xlsx"]))


@pytest.mark.parametrize(
    "write", [lambda f: f.to_csv(), lambda f: f.to_json(), excel, lambda f: npy(f.to_numpy())]
)
def test_the_cap_on_vertices_holds_to_the_row_and_is_named(saved, monkeypatch, write):
    monkeypatch.setattr(paths, "_PATH", paths._PATH._replace(max_rows=10))
    frame = pd.DataFrame(np.random.default_rng(0).random((11, 2)), columns=["x", "y"])
    assert len(read_path(saved(write(frame[:10])))) == 10
    with pytest.raises(ProblemError, match="more than the 10 rows of vertices"):
        read_path(saved(write(frame)))
