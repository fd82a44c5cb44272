"""Shapes, maps and rasters from files, and back from the files that we write."""

import json
import math
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely
from click.testing import CliRunner
from PIL import Image

from variational import InputWarning, Polygon, Problem, ProblemError, Raster, solve
from variational.cli import main
from variational.files import read_path, read_raster, read_shape, write_trajectory

INPUTS = Path(__file__).parents[2] / "inputs"
ROOM, COSTS = ((INPUTS / name).read_text() for name in ("room.yaml", "costs.asc"))
MOVING_AI = "type octile\nheight 3\nwidth 4\nmap\n.@T.\n.GW.\n.S.O\n"
SHED = shapely.box(0, 0, 9, 9) - shapely.box(1, 1, 2, 2)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("sheds.geojson", "room.yaml", "room.pgm", "costs.asc"):
        shutil.copy(INPUTS / name, tmp_path)
    monkeypatch.chdir(tmp_path)


def written(text, name="file"):
    Path(name).write_text(text)
    return name


@pytest.mark.parametrize(
    ("ends", "line", "risk"),
    [
        ([[500000, 4000500], [500800, 4000500]], 'keep_out = [{ file = "sheds.geojson" }]', 1200),
        ([[-0.25, 0], [1.75, 0]], 'keep_out = [{ file = "room.yaml" }]', 3),
        ([[-0.25, -0.75], [1.75, -0.75]], 'keep_out = { file = "room.yaml" }', 0.5 + 14.5**0.5),
        ([[-0.25, -0.75], [1.75, -0.75]], 'keep_in = [{ file = "room.yaml" }]', 0.5 + 14.5**0.5),
        ([[115, 225], [145, 205]], 'density = { raster = "costs.asc" }', 3 * math.sqrt(1300)),
    ],
)
def test_a_file_is_solved_and_stored_whole(ends, line, risk):
    density = "" if "density" in line else "density = 1"
    problem = Problem.load(written(f"start = {ends[0]}\nend = {ends[1]}\n{line}\n{density}"))
    write_trajectory("t.json", path := solve(problem))
    assert (path.risk, path.proved) == (pytest.approx(risk, rel=1e-10), True)
    for name in ("sheds.geojson", "room.yaml", "costs.asc"):
        Path(name).unlink()
    assert Problem.load("t.json") == problem


def test_large_rasters_and_holes_are_stored_whole(monkeypatch):
    values = 1 + np.add.outer(np.arange(80) / 700, np.arange(90) / 900)
    values[40, 40] = np.nan
    shapes = [Raster(values > 1.2), SHED, Polygon.box(50, 50, 51, 51)]
    problem = Problem((20, 20), (30, 25), density=Raster(values), keep_out=shapes)
    write_trajectory("t.json", solve(problem, effort=0), points=5)
    monkeypatch.setattr("variational.files.problems.MAX_PROBLEM_BYTES", 1000)
    assert (Problem.load("t.json"), len(read_path("t.json"))) == (problem, 5)


@pytest.mark.parametrize(
    "text",
    [
        SHED.wkt,
        shapely.force_3d(SHED, 4).wkt.lower(),
        f"SRID=32633;{shapely.MultiPolygon([SHED]).wkt}\nPOLYGON EMPTY",
        f'WKT,name\n"{SHED.wkt}",a (new) shed\n"{shapely.box(3, 3, 4, 4).wkt}",within it',
        shapely.GeometryCollection([SHED]).wkt,
        shapely.to_geojson(shapely.force_3d(SHED, 4)),
        json.dumps({"type": "Feature", "geometry": shapely.geometry.mapping(SHED)}),
    ],
)
def test_polygons_are_read_with_their_holes(text):
    assert read_shape(written(text))._geometry.equals(SHED)


def test_polygons_that_look_like_degrees_draw_a_warning():
    with pytest.warns(InputWarning, match="file: the coordinates could be degrees"):
        read_shape(written(shapely.to_geojson(shapely.box(11.1, 48.1, 11.2, 48.2))))


def test_a_moving_ai_map_counts_y_down_the_file():
    free = read_shape(written(MOVING_AI), inside=True)
    assert free == Raster(np.array([[1, 0, 0, 1], [1, 1, 0, 1], [1, 1, 1, 0]]) > 0)


@pytest.mark.parametrize(
    ("changes", "free"),
    [
        ({}, [1, 1, 0, 0, 0]),
        ({"negate: 0": "negate: 1"}, [0, 0, 0, 0, 1]),
        ({"negate: 0": "negate: false\nmode: scale"}, [1, 1, 0, 0, 0]),
        ({"negate: 0": "negate: 1\nmode: raw"}, [0, 0, 0, 0, 1]),
    ],
)
@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P", "I;16"])
def test_a_ros_map_is_read_as_map_server_reads_it(changes, free, mode):
    greys = np.array([[255, 206, 205, 100, 0], [128] * 5], dtype=np.uint8)
    wide = Image.fromarray(greys.astype(np.uint16) * 257)
    (wide if mode == "I;16" else Image.fromarray(greys).convert(mode)).save("m.png")
    text = ROOM.replace("room.pgm", "m.png").replace("free_thresh: 0.2", "free_thresh: 0.196")
    for old, new in changes.items():
        text = text.replace(old, new)
    expected = Raster(np.array([[0] * 5, free]) > 0, (-1, -1), 0.5)
    assert read_shape(written(text), inside=True) == expected


def test_unknown_cells_that_a_ros_map_calls_free_draw_a_warning():
    written(Path("room.pgm").read_text().replace("254", "205", 1), "room.pgm")
    with pytest.warns(InputWarning, match="grey 205 .* set it to 0.196"):
        read_shape("room.yaml")


def test_a_ros_map_is_turned_about_its_origin():
    turned = read_shape(written(ROOM.replace("0.0]", f"{math.pi / 2}]")))
    path = solve(Problem((-2, -0.25), (-2, 1.75), density=1, keep_out=turned))
    assert path.risk == pytest.approx(3)


@pytest.mark.parametrize(
    "text",
    [
        COSTS,
        COSTS.upper().replace(" ", "\t "),
        COSTS.replace("xllcorner 100", "xllcenter 105").replace("yllcorner 200", "yllcenter 205"),
        COSTS.replace("NODATA_value -9999\n", ""),
        COSTS.replace("cellsize 10", "dx 10\ndy 10,0").replace("3 3", "3,0\n3.0"),
        COSTS.replace("-9999", "nan"),
        COSTS.replace("-9999", "-3.4028234663852886e+38", 1).replace("-9999", "-3.4028235e+38"),
    ],
)
def test_a_grid_has_its_first_row_on_top(text):
    values = np.full((3, 6), 3.0)
    values[0, -1] = values[-1, 0] = np.nan
    assert read_raster(written(text)) == Raster(values, (100, 200), 10)


def test_an_array_has_its_first_row_lowest_and_is_placed_by_the_problem():
    np.save("a.npy", values := np.array([[100, 101], [102, 103]]))
    np.save("b.npy", values > 102)
    placed = "origin = [5, 6], step = 2"
    text = f'start = [5, 6]\nend = [6, 9]\ndensity = {{ raster = "a.npy", {placed} }}\n'
    problem = Problem.load(written(text + f'keep_out = [{{ file = "b.npy", {placed} }}]'))
    assert problem.density == Raster(values, (5, 6), 2)
    assert problem.keep_out == (Raster(values > 102, (5, 6), 2),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n1,2", "no shapes in this"),
        ("POLYGON ((0 0, 1 0, 1 1))", "not valid WKT"),
        ("POLYGON ((0 0, 1 0, 1 1, 0 0)", "brackets do not match"),
        ("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "crosses itself"),
        ("POLYGON ((0 0, 1 0, nan 1, 0 0))", "finite"),
        (f"{SHED.wkt}\nPOINT (1 2)", "Point, which has no inside"),
        (f"{SHED.wkt}\nCURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0))", "not valid WKT|no inside"),
        (f"SRID=4326;{SHED.wkt}", "in degrees"),
        pytest.param("GEOMETRYCOLLECTION (" * 9999 + SHED.wkt + ")" * 9999, "too deep", id="deep"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, "a"], [1, 1]]]}', "real numbers"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}', "too few vertices"),
        ('{"type": "FeatureCollection", "features": []}', "is empty"),
        (MOVING_AI.replace(".GW.", ".GW"), "line 6: the row has 3 cells"),
        (MOVING_AI.replace("W", "?"), r"line 6: '\?' is no terrain"),
        (MOVING_AI.replace("height 3", "height 2"), "does not have the 2 rows"),
        (MOVING_AI.replace("height 3", "height 99999999"), "cells, and 25,000,000 are allowed"),
        (ROOM.replace("negate: 0\n", ""), "'negate' is missing"),
        (ROOM.replace("0.5", "fine"), "resolution has 'fine'"),
        (ROOM.replace(", 0.0]", "]"), r"give \[x, y, yaw\]"),
        (ROOM.replace("]", ""), "line 4: not valid YAML"),
        (ROOM.replace("room.pgm", "gone.pgm"), "gone.pgm: cannot be read"),
        (ROOM.replace("room.pgm", "costs.asc"), "the image cannot be read"),
        (COSTS, "numbers other than 0 and 1"),
        (COSTS.replace("nrows 3", "nrows 4"), "promises 24 cells, and there are only 18"),
        (COSTS.replace("nrows 3", "nrows 2"), "promises 12 cells, and there are more"),
        (COSTS.replace("nrows 3", "nrows 2.5"), "nrows is 2.5"),
        (COSTS.replace("3 3 -9999", "3 - -9999"), "line 9: the cell '-' is not a number"),
        (COSTS.replace("cellsize 10", "dx 10\ndy 5"), "not square"),
        (COSTS.replace("cellsize", "size"), "line 5: 'size 10' is not a line"),
        (COSTS.replace("cellsize 10\n", ""), "needs cellsize"),
    ],
)
def test_a_bad_file_names_its_cause(text, message):
    with pytest.raises(ProblemError, match=message):
        read_shape(written(text))


@pytest.mark.parametrize("name", ["room.pgm", "costs.asc"])
@pytest.mark.sweep
def test_a_batch_notices_a_change_in_any_file_that_it_names_and_overwrites_none(name):
    problem = {"start": [115, 225], "end": [145, 205], "density": {"raster": "costs.asc"}}
    written(json.dumps(problem | {"keep_out": [{"file": "room.yaml"}]}), "b")

    def batch(output, *more):
        return CliRunner().invoke(main, ["batch", "b", "-j", "1", "-o", output, *more])

    assert (batch("out").exit_code, batch("out").exit_code) == (0, 0)
    assert batch(name, "--overwrite").exit_code == 2
    written(Path(name).read_text().replace("254", "0", 1).replace("3 3 3", "3 3.001 3", 1), name)
    assert "not for the problem now on line 1" in batch("out").stderr


PAST_THE_CAPS = """
import resource, time, itertools, numpy as np, shapely
from variational import *
from variational.files import read_raster, read_shape
Problem((0, 0), (1, 0), density="x + 1", keep_out=Disc(5, 5, 1))
for name, header in {
    "wide.asc": "ncols 100000\\nnrows 100000\\nxllcorner 0\\nyllcorner 0\\ncellsize 1\\n1",
    "room.pgm": "P5 9000 9000 255 ",
}.items():
    open(name, "w").write(header)
with open("wide.npy", "wb") as file:
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**5, 10**5)}
    np.lib.format.write_array_header_1_0(file, header)
with open("long.wkt", "wb") as file:
    file.truncate(10**9)
turns = np.linspace(0, 6, 1_100_000)
circle = np.c_[np.cos(turns), np.sin(turns)] + 5
k, noise = np.arange(20_001), np.random.default_rng(0).random((2000, 2000)) < 0.3
boxes, discs = shapely.box(2 * k, 5, 2 * k + 1, 6), itertools.repeat(Disc(5, 5, 1))
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 500_000_000,) * 2)
for number, make in enumerate([
    lambda: read_raster("wide.asc"),
    lambda: read_raster("wide.npy"),
    lambda: read_shape("room.yaml"),
    lambda: read_shape("long.wkt"),
    lambda: Polygon(circle),
    *(lambda s=s: Problem((0, 0), (1, 0), keep_out=s) for s in (
        shapely.Polygon(circle), shapely.Polygon(circle[::4]), boxes, discs, Raster(noise)
    )),
]):
    began = time.process_time()
    try:
        make()
    except ProblemError:
        print(time.process_time() - began)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it caps memory as Linux does")
@pytest.mark.long
def test_input_past_each_cap_is_refused_quickly_and_in_little_memory():
    run = subprocess.run([sys.executable, "-c", PAST_THE_CAPS], capture_output=True, text=True)
    seconds = [float(word) for word in run.stdout.split()]
    assert (len(seconds), run.stderr) == (10, "")
    assert max(seconds) < 3, seconds
