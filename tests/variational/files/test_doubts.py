"""A table that could mean two things opens in the usual way, with a warning."""

import csv
import io
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from variational import InputWarning, ProblemError, Radar
from variational.files import read_path, read_radars

INPUTS = Path(__file__).parents[2] / "inputs"
FOUR = [[-1, 0], [-0.5, 0.7], [0.5, 0.6], [1, 0]]
THREE = [(0.5, 0.25, 2), (-0.4, 0.1, 3), (0.1, 0.9, 1.5)]


def radars(rows):
    return tuple(Radar(*row) for row in rows)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("hash-exponent.csv", [(0.5, 0.25, 2, 4), (-0.4, 0.1, 3, 4)]),
        ("id-column.txt", [(12.5, 3.5), (15.5, 8), (17.5, 4.5)]),
        ("comment-header-units.txt", [(0.5, 0.25, 2), (0.4, 0.1, 3)]),
        ("transposed-radars.csv", THREE[:2]),
        ("multiline-note.csv", THREE),
        ("radars.json", THREE),
    ],
)
def test_clear_samples_of_radars(name, rows):
    assert read_radars(INPUTS / name) == radars(rows)


@pytest.mark.parametrize("name", ["x_km.csv", "count-first.txt"])
def test_clear_samples_of_paths(name):
    assert read_path(INPUTS / name).tolist() == FOUR


@pytest.mark.parametrize(
    ("name", "read", "message"),
    [
        ("hash-names.csv", read_radars, "line 2: .*a row named '#1'"),
        ("pandas-default-radars.csv", read_radars, "line 1: .*may number the columns"),
        ("index-no-header.csv", read_radars, "line 1: .*may count the rows"),
        ("summe-row.csv", read_radars, "line 4: .*total"),
        ("thousands-space.txt", read_radars, "line 2: 1 500 .*may be one"),
        ("thousands-tab.tsv", read_path, "line 3: 1.500 may be .* 1500"),
        ("latlon-units.txt", read_path, "line 1: .*the model is planar"),
    ],
)
def test_doubtful_samples_say_so(name, read, message):
    with pytest.raises((InputWarning, ProblemError), match=message):
        read(INPUTS / name)


@pytest.mark.parametrize(
    ("content", "rows", "message"),
    [
        ("0,0,1\n1,1,2\n2,0,1\n", [(0, 0, 1), (1, 1, 2), (2, 0, 1)], "may count the rows"),
        ("7,0.5,1.5\n3,0.2,2.5\n", [(7, 0.5, 1.5), (3, 0.2, 2.5)], "may count the rows"),
        ("0,1\n2,3\n", [(0, 1), (2, 3)], "may number the columns"),
        ("# u v\n4 5\n", [(4, 5)], "'u v' could be a header"),
        ("Range (km) Bearing (deg)\n4 5\n", [(4, 5)], "could be a header"),
        ("# first: y\n# second: x\n4 5\n", [(4, 5)], "the text above says y, x"),
        ("# id x y z\n4 5 6\n", [(4, 5, 6)], "seems to name the columns"),
        ("# x_km y_km power\n4 5 6\n", [(4, 5, 6)], "did you mean sigma"),
        ("# lon lat\n4 5\n", [(4, 5)], "the model is planar"),
        ("# latitude and longitude of each site\n4 5\n", [(4, 5)], "the model is planar"),
        ("x (deg),y (deg)\n4,5\n", [(4, 5)], "the model is planar"),
        ("x,y\ndeg,deg\n4,5\n", [(4, 5)], "the model is planar"),
        ("robot_y,robot_x\n4,5\n", [(5, 4)], "taken for the position"),
        ("x,y,sigma,power\n1,2,3,4\n", [(1, 2, 3)], "name it exponent"),
        ("x,y,sigma,z\n1,2,3,4\n5,6,7,8\n", [(1, 2, 3), (5, 6, 7)], "'z' was left out"),
        ("4,5\nx,y,sigma\n1,2,3\n", [(1, 2, 3)], "numbers above the header"),
        ("id,x,y\n1,4,5\n%2,6,7\n", [(4, 5)], "a row named '%2'"),
        ("# x y\n4 5\n# y x\n6 7\n", [(4, 5), (6, 7)], "another order"),
        ('x,y,note\n4,5,"a\n6,7,b\n8,9,c"\n', [(4, 5)], "part of a quoted note"),
        ("4,5,σ=2\n", [(4, 5)], "'σ=2' was skipped"),
        ("2 500 7\n4 250 9\n", [(2, 500, 7), (4, 250, 9)], "may be one"),
        ("名,x,y\n甲,1,2\n乙,4,4\n平均,2.5,3\n", [(1, 2), (4, 4), (2.5, 3)], "total or mean"),
        ("n,x,y,sigma,exponent\nΣ,5,6,2,\na,1,2,1,\nb,4,4,1,\n", None, "total or mean"),
        (
            "x,y,sigma\n1.25,2,1\n4,4.5,1\n5.25,6.5,2\n",
            [(1.25, 2), (4, 4.5), (5.25, 6.5, 2)],
            "total or mean",
        ),
    ],
)
def test_a_doubt_is_a_warning_from_the_callers_line(saved, content, rows, message):
    with pytest.warns(InputWarning, match=rf"table\.csv, line \d: .*{message}") as caught:
        found = read_radars(saved(content))
    assert found == radars(rows or [(5, 6, 2), (1, 2), (4, 4)])
    assert [warning.filename for warning in caught] == [__file__]


def test_the_advice_on_a_counter_gives_either_reading(saved):
    body = "1;10;20\n2;30;5\n"
    with pytest.raises(InputWarning) as caught:
        read_radars(saved(body))
    counts, is_x = re.search(
        r"header: (\S+) if it counts.*and (\S+) if", str(caught.value)
    ).groups()
    assert read_radars(saved(f"{counts}\n{body}")) == radars([(10, 20), (30, 5)])
    assert read_radars(saved(f"{is_x}\n{body}")) == radars([(1, 10, 20), (2, 30, 5)])


def test_a_path_of_two_bare_rows_lies_on_its_side(saved):
    path = np.column_stack([np.linspace(0.5, 3, 20), np.linspace(-1, 9, 20) ** 2])
    text = "\n".join(",".join(map(repr, row)) for row in path.T.tolist())
    assert (read_path(saved(text)) == path).all()
    with pytest.warns(InputWarning, match="two rows were taken for x and y of 4"):
        assert read_path(saved("-1 -0.5 0.5 1\n0 0.7 0.6 0\n")).tolist() == FOUR


def pandas_style(frame, rng):
    frame = frame.set_index(frame.index + rng.choice([0, 0, 1, 100]))
    named, index = rng.random(2) < (0.7, 0.5)
    if not named:
        frame = frame[[c for c in ("x", "y", "sigma") if c in frame]]
        frame = frame.set_axis(range(frame.shape[1]), axis=1)
    if rng.random() < 0.2:
        return frame.to_string(index=index)
    if named and rng.random() < 0.2:
        return frame.T.to_csv(header=index)
    separator, mark = rng.choice([",.", ";,", "\t.", " ."])
    return frame.to_csv(
        sep=separator, decimal=mark, index=index, header=named or rng.random() < 0.5
    )


def numpy_style(frame, rng):
    named, buffer = rng.random() < 0.6, io.StringIO()
    frame = frame if named else frame[[c for c in ("x", "y", "sigma") if c in frame]]
    if not named and rng.random() < 0.3:
        return rng.choice([str(frame.to_numpy()), str(frame.to_numpy().tolist())])
    unit = rng.choice(["", "_km", " (m)", "/m"])
    names = [name + unit * (name != "sigma") for name in frame]
    header = rng.choice([" ", ",", ", "]).join(names) * named
    options = {"fmt": rng.choice(["%.18e", "%g", "%.3f", "%10.4f"]), "header": header}
    np.savetxt(buffer, frame, delimiter=rng.choice(list(" ,\t")), **options)
    return buffer.getvalue()


def matlab_style(frame, rng):
    if rng.random() < 0.5:  # writetable
        return frame.to_csv(index=False, float_format="%.15g")
    frame = frame[[c for c in ("x", "y", "sigma") if c in frame]]
    heading = rng.choice(["", "% " + " ".join(frame) + "\n", "Var1,Var2\n", f"{len(frame)}\n"])
    form, separator = [("{:16.7e}", ""), ("{:g}", ","), ("{:10.4f}", "")][rng.integers(3)]
    return heading + "\n".join(separator.join(map(form.format, row)) for row in frame.to_numpy())


def r_style(frame, rng):
    frame = frame.set_index((frame.index + 1).astype(str))
    separator, mark = rng.choice([",.", ";,", " .", "\t."])
    index, header = (rng.random(2) < 0.7).tolist()
    frame = frame if header else frame[[c for c in ("x", "y", "sigma") if c in frame]]
    body = frame.to_csv(sep=separator, decimal=mark, header=False, index=index, float_format="%g")
    body = re.sub(r"(?m)^(\d+)", r'"\1"', body) if index else body
    names = [""] * (index and separator in ",;") + list(frame)
    return (separator.join(f'"{name}"' for name in names) + "\n") * header + body


def spreadsheet_style(frame, rng):
    separator, mark, group = rng.choice([",.,", ";,.", "\t,.", "\t.,", ";, "])
    grouped, title, units, labels, total = (rng.random(5) < 0.4).tolist()

    def shown(value):
        text = f"{value:,g}" if grouped else f"{value:g}"
        return text.translate(str.maketrans({".": mark, ",": group}))

    rows = [["Name"] * labels + [name.title() for name in frame]]
    rows += [[""] * labels + ["" if name == "sigma" else "km" for name in frame]] * units
    prefix = rng.choice(["R", "#", "Site ", "# ", ""])
    for i, row in enumerate(frame.to_numpy(), 1):
        rows.append([f"{prefix}{i}"] * labels + list(map(shown, row)))
    if total and labels and len(frame) > 1:
        rows.append([rng.choice(["Summe", "Итого", "合計"]), *map(shown, frame.sum())])
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerows([["Survey 2026"], []] * title + rows)
    return buffer.getvalue()


STYLES = [pandas_style, numpy_style, matlab_style, r_style, spreadsheet_style]


def random_table(style, seed):
    """A reader, the text that it is given, and the rows that were written."""
    rng = np.random.default_rng([seed, STYLES.index(style)])
    read = [read_path, read_radars][rng.integers(2)]
    names = ["x", "y", "sigma"][: 2 + (read is read_radars and rng.random() < 0.6)]
    count, columns = rng.integers(2, 7), {}
    for name in names:
        values = rng.uniform(1 if name == "sigma" else -1, 3, count) * rng.choice([3, 30, 3000])
        decimals = rng.choice([0, 0, 1, 2]) * (abs(values).max() < 1000)
        columns[name] = values.round(decimals) if decimals else values.astype(int)
    frame = pd.DataFrame(columns)
    return read, style(frame[list(rng.permutation(names))], rng), frame.to_numpy().tolist()


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.sweep
def test_a_table_in_any_style_is_read_right_or_draws_a_message(saved, style):
    quiet = 0
    for seed in range(300):
        read, text, rows = random_table(style, seed)
        try:
            with warnings.catch_warnings(action="error"):
                found = read(saved(text))
        except (InputWarning, ProblemError):
            continue
        assert (found.tolist() == rows) if read is read_path else found == radars(rows), text
        quiet += 1
    assert quiet > 150
