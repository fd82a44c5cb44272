"""Problems from TOML and JSON."""

import json

import pytest

from variational import Problem, ProblemError, Radar
from variational.files.documents import to_json
from variational.files.problems import read_problem_file
from variational.files.schema import problem_document
from variational.shapes import MAX_VERTICES

EXPECTED = Problem((0, 0), (2, 1), [Radar(1, 1, 3), Radar(1, -1, 1, 4)], exponent=3, max_length=5)
HEAD = "start = [0, 0]\nend = [2, 1]\nexponent = 3\nmax_length = 5\n"
TOML = HEAD + "radars = [\n  { x = 1, y = 1, sigma = 3 },\n  { x = 1, y = -1, exponent = 4 },\n]\n"
TABLES = HEAD + '[[radars]]\nx = 1\ny = 1\n"σ" = 3\n[[radars]]\nx = 1\ny = -1\nexponent = 4\n'
JSON = """{
  "radars": [[1, 1, 3],
             {"name": "Zoë", "x": 1, "y": -1, "exponent": 4}],
  "start": {"x": 0, "y": 0},
  "end": [2, 1],
  "exponent": 3,
  "max_length": 5
}"""


@pytest.fixture
def load(tmp_path):
    def load(text, name="field.toml", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return Problem.load(tmp_path / name)

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("text", "name"), [("# Zoë\n" + TOML, "a.toml"), (JSON, "a.JSON")])
def test_each_encoding_gives_the_same_problem(load, text, name, encoding):
    assert load(text.replace("\n", "\r\n"), name, encoding) == EXPECTED


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (TABLES, "a.toml"),
        (JSON, "a.toml.txt"),
        (TOML, "a.json"),
        (TOML.replace(" = ", "\xa0= "), "a.toml"),
        (to_json(problem_document(EXPECTED)), "a.json"),
    ],
)
def test_each_spelling_gives_the_same_problem(load, text, name):
    assert load(text, name) == EXPECTED


def test_no_limit_is_left_out_null_or_infinite(load):
    for text in (
        TOML.replace("max_length = 5", ""),
        TOML.replace("= 5", "= inf"),
        JSON.replace(": 5", ": null"),
    ):
        assert load(text) == EXPECTED.replace(max_length=None)


def test_a_table_of_radars_is_found_beside_the_problem(load, tmp_path):
    (tmp_path / "r.csv").write_text("x;y;sigma;exponent\n1;1;3;\n1;-1;1;4\n")
    assert load(HEAD + 'radars = "r.csv"') == EXPECTED
    sources = read_problem_file(tmp_path / "field.toml").sources
    assert sources == (tmp_path / "field.toml", tmp_path / "r.csv")
    (tmp_path / "r.csv").write_text("x;y\n1;one\n")
    with pytest.raises(ProblemError, match=r"field.toml, line 5: .*r.csv, line 2: y is 'one'"):
        load(HEAD + 'radars = "r.csv"')


REFUSED = [
    (TOML.replace("max_length", "max_lenght"), "line 4: .*did you mean 'max_length'"),
    (TOML.replace("max_length", "limit"), "line 4: .*did you mean 'max_length'"),
    (TOML.replace("end", "End"), "line 2: .*did you mean 'end'"),
    (TOML.replace("exponent = 4", "sigm = 4"), r"line 7: radars\[1\]: .*did you mean 'sigma'"),
    (TOML + "colour = 1", "line 9: unknown key 'colour'; the keys are start"),
    (TABLES + "max_length = 6", "line 13: .*put it above the first"),
    (TOML.replace("end = [2, 1]", ""), "the key 'end' is missing"),
    (TOML.replace("y = -1, ", ""), r"line 7: radars\[1\]: the key 'y' is missing"),
    (TOML.replace("= 5", "= 2"), "line 4: max_length 2.0 is shorter"),
    (TOML.replace("= 5", "= 5,5"), "line 4: not valid TOML.*decimal points"),
    (TOML.replace("= 5", '= "5"'), "line 4: max_length is '5'.*without quotes"),
    (TOML.replace("= 5", "= nan"), "line 4: max_length is nan"),
    (TOML.replace("sigma = 3", "sigma = true"), "line 6: .*sigma is True"),
    (TOML.replace("[0, 0]", "[0,5, 0]"), "line 1: start is"),
    (TOML.replace("[0, 0]", "[1, 1]"), r"line 1: start \(1.0, 1.0\) is on radars\[0\]"),
    (HEAD + "radars = [1, 1, 3]", "line 5: .*within the list of radars"),
    (HEAD + 'radars = "gone.csv"', "line 5: .*gone.csv: cannot be read"),
    (HEAD + 'radars = "a\\u0000"', "line 5: .*not a file name"),
    (HEAD + "density = \"__import__('os')\"", "line 5: .*never evaluated"),
    (JSON.replace('"exponent": 3', '"exponent": 0'), "line 6: exponent is 0"),
    (JSON.replace("[1, 1, 3]", "[1, 1, -3]"), r"line 2: radars\[0\]: sigma is -3"),
    (JSON.replace('"end"', '"start"'), "'start' is given twice"),
    (JSON.replace(": 5", ": 5,"), "line [78]: not valid JSON"),
    (JSON.replace(": 5", ": " + "9" * 5000), "thousands of digits"),
    (json.dumps([json.loads(JSON)]), "give one object"),
    ("[" * 200_000, "nested too deeply"),
    ("a = " + "[" * 200_000, "nested too deeply"),
    ("a" + ".a" * 200_000 + " = 1", "line 1: .*nested too deeply"),
    ("#" * 16_000_001, "larger than the 16 MB"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_broken_problem_is_refused_with_line_and_cause(load, text, message):
    with pytest.raises(ProblemError, match=rf"field\.toml.*{message}"):
        load(text)


@pytest.mark.parametrize("opening", ["vertices = [", '"holes": [[', "vertices=[\n"])
def test_a_polygon_with_too_many_vertices_is_refused_before_it_is_parsed(load, opening):
    unclosed = f"start = [0, 0]\n{opening}" + "[1, 2], " * MAX_VERTICES + "[1, 2]"
    with pytest.raises(ProblemError, match="line 2: a polygon has more than the 200,000 vertices"):
        load(unclosed + ", [1, 2]")


def test_a_ring_of_the_most_vertices_or_in_a_comment_is_left_to_the_parser(load):
    ring = "vertices = [" + "[1, 2], " * MAX_VERTICES + "[1, 2]"
    with pytest.raises(ProblemError, match="line 1: not valid TOML"):
        load(f"?\n{ring}")
    assert load(f"# {ring}, [1, 2]\n{TOML}") == load(TOML)


def test_a_code_page_that_breaks_the_syntax_is_named_as_the_cause(load):
    with pytest.raises(ProblemError, match=r"line 1: .*save the file as UTF-8"):
        load('name = "表示"\n' + TOML, encoding="cp932")


def test_what_is_not_a_problem_file_is_refused(load, tmp_path):
    with pytest.raises(ProblemError, match=r'radars = "r\.csv"'):
        load("x,y\n1,2\n", "r.csv")
    for path in (tmp_path, tmp_path / "missing.toml"):
        with pytest.raises(ProblemError, match="cannot be read"):
            Problem.load(path)
