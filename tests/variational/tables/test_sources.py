"""One table gives one reading, whichever source it comes through."""

import io
import json
import re
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely

from variational import InputWarning, Problem, ProblemError, Radar
from variational.files import read_path, read_radars
from variational.tables import polyline

INPUTS = Path(__file__).parents[2] / "inputs"
SIX = read_radars(Path(__file__).parents[3] / "examples" / "radars.csv")


@pytest.mark.parametrize(
    "name",
    [
        *("two-tier-header.xlsx", "two-tier-header.csv", "footnote.xlsx", "side-table.xlsx"),
        *("blank-formula.xlsx", "xy-properties.geojson", "by-index.json"),
    ],
)
def test_samples_of_the_six_radars(name):
    assert read_radars(INPUTS / name) == SIX


def test_other_clear_samples():
    assert read_radars(INPUTS / "merged-exponent.xlsx") == tuple(
        Radar(r.x, r.y, r.sigma, 4) for r in SIX
    )
    assert read_radars(INPUTS / "points.wkt") == tuple(Radar(r.x, r.y) for r in SIX)
    assert (
        len(read_radars(INPUTS / "quincunx.csv")) == len(read_path(INPUTS / "small-path.csv")) == 5
    )
    assert read_path(INPUTS / "named-line.csv")[[0, 5]].tolist() == [[-0.25, 0.25], [1.75, 0.25]]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("counted.txt", "may count the rows; add a header"),
        ("xs-ys.npy", "they may be x and y of four; name the columns"),
        ("text-weight.geojson", "'weight' .* did you mean sigma"),
        (
            "uncalculated.xlsx",
            "row 2: sigma .* open the workbook in a spreadsheet program, and save",
        ),
    ],
)
def test_doubtful_samples_say_so(name, message):
    with pytest.raises((InputWarning, ProblemError), match=f"{name}.*{message}"):
        read_radars(INPUTS / name)


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def excel(frame, **options):
    frame.to_excel(buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def with_points(frame, convert=lambda point: point.wkt):
    points = shapely.points(frame["x"], frame["y"])
    return frame.drop(columns=["x", "y"]).assign(geometry=list(map(convert, points)))


def structured(frame):
    return frame.to_records(index=False, column_dtypes={"name": "U9"})


def features(frame):
    return [
        {"type": "Feature", "geometry": row.pop("geometry"), "properties": row}
        for row in with_points(frame, shapely.geometry.mapping).to_dict("records")
    ]


LAYOUTS = ("records", "columns", "index", "split", "table")
FILES = {
    "csv": lambda f: f.to_csv(),
    "tsv with commas": lambda f: f.to_csv(sep="\t", decimal=",", index=False, float_format="%.4f"),
    "xlsx": lambda f: excel(f, index=False),
    "npy": lambda f: npy(structured(f)),
    "json lines": lambda f: f.to_json(orient="records", lines=True),
    **{way: lambda f, way=way: f.to_json(orient=way) for way in LAYOUTS},
    "csv of points": lambda f: with_points(f).to_csv(index=False),
    "xlsx of points": lambda f: excel(with_points(f), index=False),
    "json of points": lambda f: with_points(f).to_json(orient="records"),
}
OF_RADARS = {
    "geojson": lambda f: json.dumps(
        {"type": "FeatureCollection", "features": features(f), "crs": {}}
    ),
    "geojson lines": lambda f: "\n".join(map(json.dumps, features(f))),
}
OBJECTS = {
    "frame": lambda f: f,
    "structured": structured,
    "tuples": lambda f: f.itertuples(),
    "shapely": lambda f: with_points(f, lambda point: point),
    **{way: lambda f, way=way: f.to_dict(way) for way in ("list", "records", "index", "split")},
}
BARE = {
    "text": lambda rows: "\n".join(" ".join(f"{v:g}" for v in row) for row in rows),
    "savetxt": lambda rows: "\n".join(",".join(f"{v:.18e}" for v in row) for row in rows),
    "xlsx": lambda rows: excel(pd.DataFrame(rows), index=False, header=False),
    "npy": npy,
    "json": lambda rows: json.dumps(rows.tolist()),
}
# What each kind of table must draw from every source.
TRAPS = {
    "plain": "",
    "power": "did you mean sigma",
    "total": "sums up the others",
    "height": "'z' was left out",
    "gap": "y is",
}


def outcome(read, *arguments):
    try:
        with warnings.catch_warnings(action="error", category=InputWarning):
            found = read(*arguments)
    except (InputWarning, ProblemError) as error:
        return str(error)
    return found.tolist() if isinstance(found, np.ndarray) else [[r.x, r.y, r.sigma] for r in found]


def from_file(folder, read, content):
    (file := folder / "table").write_bytes(
        content if isinstance(content, bytes) else content.encode()
    )
    return outcome(read, file)


def radars_of(table):
    return Problem((999, 0), (999, 1), table).radars


@pytest.mark.parametrize(
    "seed", [*range(10), *(pytest.param(s, marks=pytest.mark.long) for s in range(10, 100))]
)
def test_a_random_table_with_names_has_one_reading(seed, tmp_path):
    rng, trap = np.random.default_rng(seed), list(TRAPS)[seed % len(TRAPS)]
    size, is_path = rng.integers(3, 8), trap != "power" and rng.random() < 0.4
    frame = pd.DataFrame(
        rng.uniform(1, 9, (size, 3)).round(rng.integers(3)), columns=["x", "y", "sigma"]
    )
    frame["name"] = [f"Site {k}" for k in range(size - 1)] + [
        "Total" if trap == "total" else "Last"
    ]
    expected = frame[["x", "y", "sigma"][: 3 - is_path]].to_numpy().tolist()
    frame = frame.assign(z=np.arange(size) + 0.5) if trap == "height" else frame
    frame = frame.rename(columns={"sigma": "power"}) if trap == "power" else frame
    frame = frame[list(rng.permutation(frame.columns))]
    if trap == "gap":
        frame.loc[1, "y"] = np.nan
    read, sources = (read_path, FILES) if is_path else (read_radars, FILES | OF_RADARS)
    found = {name: from_file(tmp_path, read, write(frame)) for name, write in sources.items()}
    for name, convert in OBJECTS.items():
        found[name] = outcome(polyline if is_path else radars_of, convert(frame))
    for name, reading in found.items():
        says = isinstance(reading, str) and re.search(
            TRAPS[trap] + "|a position is" * (trap == "gap"), reading
        )
        assert says if TRAPS[trap] else reading == expected, (name, reading)


@pytest.mark.parametrize("seed", range(20))
def test_a_random_table_without_names_has_one_reading(seed, tmp_path):
    rng, counted = np.random.default_rng(seed), seed % 4 == 0
    rows = rng.uniform(1, 9, (rng.integers(3, 8), 3 if counted else rng.integers(2, 4))).round(2)
    if counted:
        rows[:, 0] = np.arange(len(rows)) + rng.integers(2)
    for name, write in BARE.items():
        reading = from_file(tmp_path, read_radars, write(rows))
        expected = np.c_[rows, np.ones(len(rows))][:, :3].tolist()
        assert "may count the rows" in reading if counted else reading == expected, name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y\nA,1,2\nB,3,4\nOak\n", "line 4: this was skipped as a note"),
        ("name,x,y\nA,1,2\nB,3,4\n\nmax_length,3\n", "line 5: this was skipped as a note"),
        ("name,x,y\nA,1,2\nB,3,4\nOak,5\n", "line 4: .*if it is a row, complete it"),
        ("x,y,,power\n1,2,,3\n4,5,,6\n", "did you mean sigma"),
        (",power,Position,\nname,,x,y\nA,5,1,2\n", "'power' .* did you mean sigma"),
        ("name,geometry\nA,POINT (1 2)\nB,\n", "line 3: there is not just one point"),
        ('geometry\nPOINT (1 2)\n"MULTIPOINT (1 2, 3 4)"\n', "line 3: there is not just one point"),
        ("name,geometry,sigma\nA,,7\nB,POINT (1 2),5\n", "line 2: there is not just one"),
        ("geometry,sigma\nPOINT (1 2),0,5\n", "decimal commas"),
        ("POINT (1 2)\nPOINT (3)\n", "a position is '3'"),
        ('{"x": 1, "y": 2}\n{"x": 3, "y":\n', "line 2: not valid JSON"),
    ],
)
def test_what_only_looks_like_a_note_or_a_point_is_not_dropped(text, message, tmp_path):
    assert re.search(message, from_file(tmp_path, read_radars, text))


def test_notes_and_a_header_in_tiers_need_no_workbook(tmp_path):
    text = (
        ",,name,sigma,Position,,,by\nsee,,,,x,y,,me\n,,A,5,1,2\n,,B,6,3,4\nend\n\n,,From a survey\n"
    )
    assert from_file(tmp_path, read_radars, text) == [[1, 2, 5], [3, 4, 6]]


@pytest.mark.parametrize(
    "text",
    [
        "Survey\nname,geometry,sigma\n,,(W)\nA,POINT (1 2),5\nB,POINT (3 4),6\n",
        '# ours\n{"x": 1, "y": 2, "sigma": 5}\n\n// next\n{"x": 3, "y": 4, "sigma": 6}',
    ],
)
def test_points_under_units_and_json_lines_among_comments(text, tmp_path):
    assert from_file(tmp_path, read_radars, text) == [[1, 2, 5], [3, 4, 6]]


def test_text_beside_radars_is_left_out_and_a_number_in_quotes_only_draws_a_warning():
    assert radars_of([{"x": 1, "y": 2, "date": "2024-01-01", "status": "none"}]) == (Radar(1, 2),)
    with pytest.warns(InputWarning, match="'zip' .* did you mean sigma"):
        assert radars_of([{"x": 1, "y": 2, "zip": "32611"}]) == (Radar(1, 2),)
    assert radars_of({"columns": ["x", "y"], "data": []}) == ()


def test_the_corners_of_a_square_are_no_total(tmp_path):
    text = "name,x,y\nA,0,0\nB,12.5,0\nC,0,12.5\nD,12.5,12.5\n"
    assert len(from_file(tmp_path, read_radars, text)) == 4


def test_too_many_rows_are_refused_before_they_are_read(tmp_path, monkeypatch):
    for reader in ("numpy.load", "json.loads", "csv.reader"):
        monkeypatch.setattr(reader, None)
    for content in (npy(np.ones((200_000, 2))), "[" + "[1,2]," * 500_000, "1,2\n" * 110_000):
        assert "more than the 100,000 rows" in from_file(tmp_path, read_radars, content)


def test_a_million_rows_of_an_array_are_read_as_an_array(tmp_path):
    rows = np.random.default_rng(0).random((1_000_000, 2))
    (file := tmp_path / "path.npy").write_bytes(npy(rows))
    began = time.process_time()
    assert (read_path(file) == rows).all()
    assert time.process_time() - began < 3  # a loop over the rows takes twenty seconds
