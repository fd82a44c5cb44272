"""Every way of saving a table gives the clean file's numbers, or a message with line and cause."""

import io
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from variational import InputWarning, ProblemError, Radar
from variational.files import read_path, read_radars
from variational.tables import RADARS as SCHEMA
from variational.tables.cells import split_sheet
from variational.tables.layout import find_table
from variational.tables.reading import read

ROWS = [(-0.5, 0.25, 2.5), (1500.125, -1.0, 1.0), (3.5, 2.75, 0.5)]
RADARS = tuple(Radar(*row) for row in ROWS)
BODY = "-0.5,0.25,2.5\n1500.125,-1,1\n3.5,2.75,0.5\n"
CLEAN = "x,y,sigma\n" + BODY
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def savetxt(rows=ROWS, **options):
    buffer = io.StringIO()
    np.savetxt(buffer, rows, **options)
    return buffer.getvalue()


def each_line(form, text=BODY):
    return "".join(form.format(line, i=i) + "\n" for i, line in enumerate(text.splitlines()))


SAME = {
    "clean": CLEAN,
    "no header": BODY,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr of Python's csv on Windows": CLEAN.replace("\n", "\r\r\n"),
    "no final newline": CLEAN.rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": each_line("   {}  ", CLEAN).replace(",", "  \t "),
    "padded commas": CLEAN.replace(",", " , "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "decimal commas": GERMAN,
    "decimal commas, no header": GERMAN.partition("\n")[2],
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", " "),
    "decimal commas and spaces, no header": GERMAN.partition("\n")[2].replace(";", " "),
    "decimal commas in quotes": each_line('"{}"', GERMAN).replace(";", '","'),
    "capitals": CLEAN.upper(),
    "greek": CLEAN.replace("sigma", "σ"),
    "greek capital": CLEAN.replace("sigma", "Σ"),
    "units": "X (km),Y [km],Sigma\n" + BODY,
    "units and spaces": "x (m) y (m) sigma\n" + BODY.replace(",", " "),
    "words": "pos_x,Y coordinate,sigma\n" + BODY,
    "reordered": "sigma,y,x\n2.5,0.25,-0.5\n1,-1,1500.125\n0.5,2.75,3.5\n",
    "title": "Survey of 3 May, 2024\n\n" + CLEAN,
    "title naming x and y": "The x and y of each\n" + CLEAN.replace(",", " "),
    "padded title, no header": "Survey,,\n,,\n" + BODY,
    "title with numbers, no header": "Field 3 of 7\n" + BODY.replace(",", "\t"),
    "title above spaces, no header": "Survey 2024\n" + BODY.replace(",", " "),
    "comments": '# a "note\n% another\n' + CLEAN.replace("\n1500", "\n# 9,9,9\n\n,,\n1500"),
    "comment after a row": "x,y,sigma\n" + each_line("{}  # seen, twice"),
    "comment after spaces": each_line("{} # seen 2 times").replace(",", " "),
    "prose comment": "# x and y are in metres\n" + BODY,
    "excel hint": "sep=;\n" + GERMAN,
    "trailing separator": each_line("{},", CLEAN),
    "names": "name,x,y,sigma\n" + each_line('"Site {i}, north",{}'),
    "name of two lines": "x,y,sigma,note\n" + each_line('{},"a\nb"'),
    "names, no header": each_line("Site {i},{}"),
    "names and tabs, no header": each_line("Site {i},{}").replace(",", "\t"),
    "notes left off": "x,y,sigma,note\n" + BODY.replace("2.5\n", "2.5,new\n"),
    "other numbers": "x,y,sigma,height\n" + each_line("{},7.5"),
    "pandas": ",x,y,sigma\n" + each_line("{i},{}"),
    "pandas twice": ",Unnamed: 0,x,y,sigma\n" + each_line("{i},{i},{}"),
    "pandas with no names": ",0,1,2\n" + each_line("{i},{}"),
    "index headed #": "#,x,y,sigma\n" + each_line("{i},{}"),
    "index with no heading": "x y sigma\n" + each_line("{i},{}").replace(",", " "),
    "savetxt": savetxt(),
    "savetxt with commas": savetxt(delimiter=",", header="x,y,sigma", footer="end"),
    "savetxt reordered": savetxt(np.fliplr(ROWS), header="my field\nsigma y x"),
    "savetxt, header unlike rows": savetxt(np.fliplr(ROWS), header="columns: sigma, y, x"),
    "savetxt, bare header": savetxt(np.fliplr(ROWS), header="σ y x", comments="", delimiter=","),
    "fortran": savetxt().replace("e", "D"),
    "units after a line": "x_km,y_km,sigma\n" + BODY,
    "units after a stroke": "x/km,y/km,sigma\n" + BODY,
    "units as R mangles them": '"x..km.","y..km.","sigma"\n' + BODY,
    "camel case": "posX,posY,radarSigma\n" + BODY,
    "glued": "xpos,ypos,sigma\n" + BODY,
    "ArcGIS": "FID,POINT_X,POINT_Y,sigma\n" + each_line("{i},{}"),
    "ROS": "%time,field.pose.position.x,field.pose.position.y,field.sigma,"
    "field.pose.orientation.x,field.pose.orientation.y\n" + each_line("17{i},{},0.5,0.1"),
    "compass": "sigma,Northing (m),Easting (m)\n2.5,0.25,-0.5\n1,-1,1500.125\n0.5,2.75,3.5\n",
    "row of units": "x,y,sigma\nkm,km,-\n" + BODY,
    "row of units in brackets": "x y sigma\n(m) (m) (-)\n" + BODY.replace(",", " "),
    "row of units under other names": "x_pos,Y_LOC,sigma\n[m],[m],\n" + BODY,
    "heading above the header": "where,where,how strong\nx_km,y_km,sigma\n" + BODY,
    "count": "3\n" + BODY,
    "count and width": "3 3\n" + BODY.replace(",", " "),
    "count below the header": "x,y,sigma\n3\n" + BODY,
    "on its side": "x,-0.5,1500.125,3.5\nsigma,2.5,1,0.5\ny,0.25,-1,2.75\n",
    "turned, with names": "Survey\nname,A,B,C\nx,-0.5,1500.125,3.5\ny,0.25,-1,2.75\nσ,2.5,1,0.5",
    "on its side, from pandas": ",0,1,2\nx,-0.5,1500.125,3.5\ny,0.25,-1,2.75\nsigma,2.5,1,0.5\n",
    "tuples": each_line("({})").replace(",", ", "),
    "tuples under a header": each_line("({}),", CLEAN),
    "lists": each_line("[{}]"),
    "printed list": str(ROWS),
    "printed array": str(np.array(ROWS)),
    "note with a comment's mark": "x,y,sigma,note\n" + each_line('{},"a\n\n# b"'),
    "every name has a mark": "name,x,y,sigma\n" + each_line("#{i},{}"),
    "mark after a name": "name,x,y,sigma\n" + each_line("{i}#,{}"),
    "a row switched off": "name,x,y,sigma\n# Z,9,9,9\n" + each_line("R{i},{}"),
    "typographic minus": CLEAN.replace("-", "−"),
}


@pytest.mark.parametrize("form", SAME)
def test_each_form_gives_the_clean_numbers(saved, form):
    assert read_radars(saved(SAME[form])) == RADARS


@pytest.mark.parametrize(
    "encoding",
    "utf-8-sig utf-16 utf-16-le utf-16-be utf-32 cp1253 cp437 cp932 cp936 cp949 cp950".split(),  # noqa: SIM905
)
def test_sigma_is_found_in_each_encoding(saved, encoding):
    assert read_radars(saved(SAME["greek"].encode(encoding))) == RADARS


@pytest.mark.parametrize(("name", "page"), [("Zoë…", "cp1252"), ("Север", "cp1251")])
def test_names_in_a_code_page_do_no_harm(saved, name, page):
    text = "name,x,y,sigma\n" + each_line(name + ",{}")
    assert read_radars(saved(text.encode(page))) == RADARS


def test_sigma_defaults_to_one_and_an_exponent_may_be_left_empty(saved):
    assert read_radars(saved("id,x,y\n7,1,2\n")) == (Radar(1, 2),)
    table = saved("x,y,sigma,exponent\n1,2,3,4\n5,6,7,\n8,9,1\n")
    assert [radar.exponent for radar in read_radars(table)] == [4, None, None]


REFUSED = [
    ("x,y,sigma\n1,2,3\n4,five,6\n", "line 3: y is 'five'"),
    ("x,y,sigma\n1,2,\n", "line 2: sigma is empty"),
    ("x,y,sigma\n1,2,-3\n", "line 2: sigma is -3"),
    ("x,y,sigma\n1,2,1e999\n", "line 2: sigma is '1e999'"),
    ("x,y,sigma\n1,2,1_0\n", "line 2: sigma is '1_0'"),
    ("x,y,sigma\n1,2,10²\n", "line 2: sigma is '10²'"),
    ("x,y,sigma\n#N/A,2,3\n1,2,3\n", "line 2: x is '#N/A'"),
    ("x,y,sigma\n1,5,2,5,1\n", "line 2: .*decimal commas"),
    ("x,y,sigma\n1,2,3\n4,5\n", "line 3: .*line 1 has 3 columns"),
    ("id x y sigma t\n1 2 3 4 5\n2 3 4 5\n", "line 3: .*line 1 has 5 columns"),
    ("name x y sigma\nSite 1 2 3 4\n", "line 2: .*quotes round a name"),
    ("x,y,sigam\n1,2,3\n", "line 1: .*'sigam'.*did you mean sigma"),
    ("x,y,power\n1,2,3\n", "line 1: .*'power'.*did you mean sigma"),
    ("x,y,?\n1,2,3\n", r"line 1: .*'\?'.*did you mean sigma"),
    ("x,y,\n1,2,3\n", "line 2: column 3 has numbers and no name"),
    ("x,y,sigma,exponet\n1,2,3,4\n", "line 1: .*did you mean exponent"),
    ("x,y,sigma,n\n1,2,3,4\n", "line 1: .*did you mean exponent"),
    ("x,y,X\n1,2,3\n", "line 1: two columns are named x"),
    ("x (km),y (m)\n1,2\n", "line 1: x and y are in different units"),
    ("lat,lon,sigma\n1,2,3\n", "line 1: .*does not name both x and y"),
    ("# y x\n1 2 3\n", "line 1: .*seems to name the columns"),
    ("1,2,3\nx,y,sigma\n4,5,6\n", "line 1: there are numbers above the header"),
    ("x,y,sigma\n", "line 1: no rows follow"),
    ("1,2,3,4\n", "line 1: 4 columns hold numbers"),
    ("0,0.5,1.5\n1,0.7,1.2\n2,0.1,0.3\n", "line 1: the first column of numbers may be x"),
    ("Site 1 0.5 1.5\nSite 2 0.7 1.2\nSite 3 0.1 0.3\n", "line 1: .*may count the rows"),
    ("0,1\n0.5,1.5\n0.7,1.2\n", "line 1: this row may be data or may number the columns"),
    ("1,2,n/a\n", "line 1: sigma is 'n/a'"),
    ("1,2,2 kW\n3,4,5 kW\n", "line 1: sigma is '2 kW'"),
    ("O.5,2,3\n4,5,6\n", "line 1: x is 'O.5'"),
    ("nan nan\n1 2\n", "line 1: x is 'nan'"),
    ("1,2\n3,4,5\n", "line 2: .*line 1 has 2 columns"),
    ("x;y\n1,500;2\n", "line 2: 1,500 may be a decimal fraction or 1500"),
    ("x;y\n1.500;2\n", "line 2: 1.500 may be a decimal fraction or 1500"),
    ("x;y\n1.500;2\n3;2,5\n", r"line 3: 2,5 and 1.500 \(line 2\) use different marks"),
    ("x;y\n1.234,5;2\n", "line 2: .*without thousands separators"),
    ('x,y,name\n1,2,"open\n3,4,b\n', "line 2: .*check its quotes"),
    ("name,x,y\na,1,2\nTotal,1,2\n", "line 3: the row 'Total' sums up"),
    ("x_km,y_m\n1,2\n", "line 1: x and y are in different units"),
    ("x,y\nkm,m\n1,2\n", "line 1: x and y are in different units"),
    ("start_x,start_y,end_x,end_y\n1,2,3,4\n", "line 1: two columns are named x"),
    ("Latitude;Longitude\n1;2\n", "line 1: .*the model is planar"),
    ("# lat lon\n1 2\n", "line 1: .*the model is planar"),
    ("# power x_km y_km\n2 0.5 0.25\n", "line 1: .*did you mean sigma"),
    ("4\n1 2\n3 4\n", "line 1: this seems to count 4 rows, but 2 follow"),
    ("x,1,2\ny,3,four\n", "column 3: y is 'four'"),
    ("[(0, 1), (2, 3),\n", "brackets do not close"),
    ("just words\n", "line 1: no row has two numbers"),
    ("", "the file is empty"),
    (b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00", "not a text file"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED)
def test_a_broken_or_ambiguous_table_is_refused_with_line_and_cause(saved, content, message):
    with pytest.raises(ProblemError, match=rf"table\.csv.*{message}"):
        read_radars(saved(content))


def test_oversized_tables_are_refused(saved):
    with pytest.raises(ProblemError, match="more than the 100,000 rows"):
        read_radars(saved("1,2\n" * 300_000))
    with pytest.raises(ProblemError, match="larger than the 16 MB"):
        read_radars(saved(b" " * 16_000_001))


@pytest.mark.parametrize(
    "content",
    [
        "0,1\n2.5,3\n",
        "t,y,x,z\n0,1,0,9\n1,3,2.5,9\n",
        "[[0, 1], [2.5, 3]]",
        '[{"x": 0, "y": 1, "t": 0}, {"y": 3, "x": 2.5, "t": 1}]',
        '{"vertices": [[0, 1], [2.5, 3]], "cost": 4}',
        '{"x": [0, 2.5], "y": [1, 3]}',
    ],
)
def test_paths_are_read_in_each_form(saved, content):
    assert read_path(saved(content)).tolist() == [[0, 1], [2.5, 3]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0,1,2\n3,4,5\n", "line 1: 3 columns hold numbers"),
        ("x,y\n0,1\n", "two vertices or more"),
        ("s,x,y,heading\n0,1,2,3\n1,2,0.2", "line 3: .*line 1 has 4 columns"),
        ("[[0, 1, 2], [3, 4, 5]]", r"vertices\[0\] is \[0, 1, 2\]"),
        ("[[0, 1], [true, 1]]", r"vertices\[1\]: x is True"),
        ('{"x": [0, 1], "y": [1]}', "x has 2 values and y has 1"),
        ('{"points": [[0, 0], [1, 1]], "path": [1, 0]}', "two paths"),
        ('{"route": []}', "give a list of"),
    ],
)
def test_a_doubtful_path_is_refused(saved, content, message):
    with pytest.raises(ProblemError, match=message):
        read_path(saved(content))


def table_of(text):
    return list(map(tuple, read(find_table(split_sheet("t", text), SCHEMA)).values))


NUMBERS = st.integers(-3, 3).map(float) | st.floats(allow_nan=False, allow_infinity=False)


@settings(derandomize=True, max_examples=300, deadline=None, database=None)
@given(
    rows=st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=5),
    style=st.sampled_from([",.", ";.", "\t.", " .", ";,", "\t,", " ,"]),
    header=st.sampled_from([None, "", "# "]),
    title=st.sampled_from(["", "Survey\n", "Run 7 of this field\n\n"]),
    order=st.permutations(range(3)),
    named=st.booleans(),
)
@pytest.mark.long
def test_styles_in_any_mix_are_never_misread(rows, style, header, title, order, named):
    separator, mark = style
    order = order if header is not None else range(3)
    lines = [[f"{row[c]:.17g}".replace(".", mark) for c in order] + ["R1"] * named for row in rows]
    names = [("x", "y", "sigma")[c] for c in order] + ["name"] * named
    text = title + ("" if header is None else header + separator.join(names) + "\n")
    try:
        outcome = table_of(text + "\n".join(map(separator.join, lines)))
    except (ProblemError, InputWarning) as error:
        outcome = str(error)
    assert outcome == rows or re.search(" may be |seems to be|could be a", outcome)


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.lists(st.sampled_from([*'012,,;. \t\n\n"#-(e', "x", "y", "x,y\n", "1,2\n"])).map("".join))
def test_any_text_gives_finite_numbers_or_a_message(text):
    try:
        table = table_of(text)
    except (ProblemError, InputWarning):
        return
    assert all(np.isfinite(row).all() for row in table)
