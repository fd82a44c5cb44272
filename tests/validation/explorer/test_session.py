"""What the page is told to show after each event, without a browser."""

import json
import re

import numpy as np
import pytest

from validation.explorer import typeset
from validation.explorer.activities import MODES
from validation.explorer.course import course, read_lesson
from validation.explorer.events import Event
from validation.explorer.presets import PRESETS, Preset
from validation.explorer.session import Session
from variational import Disc, Polygon, Problem, ProblemError, Raster
from variational.files.documents import to_json

LESSON = """title = "Mine <b>"
[[question]]
activity = "vary"
problem = { start = [0, 0], end = [1, 0], density = "1 + y" }
text = 'Is $\\theta$ **flat**? <i>'
answer = "Yes."
"""


class Visitor:
    def __init__(self, page, presets=PRESETS, lessons=None):
        self.session = Session(presets, course() if lessons is None else lessons, page)

    def do(self, kind, name="", *, patient=True, **more):
        """The picture, with its rows by name."""
        sent = {"kind": kind, "name": name, "view": [[-2, -2], [3, 2]], **more}
        picture = self.session.respond(Event.of(sent))
        if patient and not picture["complete"]:
            picture = self.session.respond(Event("finish"))
        return json.loads(to_json(picture)) | {"rows": dict(picture["rows"])}

    def move(self, kind, place, point, **more):
        return self.do("drag", handle=[kind, place], points=[point], **more)


def labels(things):
    return [thing["label"] for thing in things]


def test_a_drag_is_undone_as_one_and_a_click_is_nothing_to_undo():
    user = Visitor("play/example")
    first = user.do("look")
    assert not user.do("drag", handle=["radar", 0], gesture="click")["canUndo"]
    for x in (0.1, 0.2, 0.3):
        moved = user.move("radar", 0, [x, 0], gesture="drag")
    assert moved["rows"] != first["rows"] == user.do("press", "Reset")["rows"]
    assert user.do("press", "Undo")["rows"] == moved["rows"]
    undone = user.do("press", "Undo")
    assert (undone["rows"], undone["canUndo"]) == (first["rows"], False)


def test_a_rough_frame_claims_no_proof():
    user = Visitor("play/example")
    assert user.do("look")["rows"]["optimum"] == "proved"
    assert user.move("radar", 0, [0.1, 0], patient=False)["rows"]["optimum"] == "checking…"


def test_a_drawing_and_a_shot_do_not_outlive_their_problem():
    user = Visitor("play/example")
    user.do("mode", "compete")
    assert "verdict" in user.do("drag", points=[[1.5, 0.6], [0.5, 1], [0, 0.7]])["rows"]
    assert "drawn" in user.do("mode", "vary")["controls"][0]["options"]
    user.do("mode", "edit")
    user.move("end", 0, [1.5, 0])
    assert "drawn" not in user.do("mode", "vary")["controls"][0]["options"]
    assert "verdict" not in user.do("mode", "compete")["rows"]
    user.do("mode", "shoot")
    user.do("press", "Reveal")
    other = user.do("open", "play/figure-9")
    assert (other["rows"]["verdict"], "best path" in labels(other["map"])) == ("a miss", False)


@pytest.mark.parametrize(
    ("page", "event", "message"),
    [
        ("example", ("start", [0, 0]), "A is on radar 1, where .*; move A or the radar."),
        (
            "example",
            ("end", [3.123456789, 0]),
            r"The limit 3.2 .* from A to B \(3.383\); use at .*",
        ),
        ("obstacles", ("end", [1.31234567, 0.8]), "B .* obstacle 2.*"),
        (
            "soap-film",
            ("end", [0.5, -1]),
            "The density is undefined or not positive at B; move B.*",
        ),
        ("soap-film", ("end", [0.7, 1]), "No smooth path .* the area only falls towards 6.283.*"),
    ],
)
def test_an_impossible_problem_is_explained_in_the_pages_own_words(page, event, message):
    picture = Visitor(f"play/{page}").move(event[0], 0, event[1])
    assert re.fullmatch(message, picture["message"])
    assert not re.search(r"_|\[|\d{7}", picture["message"])
    assert "best path" not in labels(picture["chart"]["items"] + picture["map"])


def test_a_classic_has_no_radar_controls_and_a_snapped_film_has_its_discs():
    user = Visitor("play/soap-film")
    first = user.do("double", points=[[0, 0.5]])
    assert not re.search("risk|radar|exponent|solve", to_json([first["rows"], first["controls"]]))
    assert first["rows"]["area"] == first["rows"]["closed form"]
    snapped = user.move("end", 0, [0.7, 1])
    assert labels(snapped["map"]) == ["closed form: two discs", "catenoid, a local minimum"]
    assert float(snapped["rows"]["catenoid"]) > float(snapped["rows"]["two discs"])


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.sweep
def test_on_every_preset_a_shot_misses_at_first_and_reveal_hits(name):
    user = Visitor(f"play/{name}")
    first = user.do("mode", "shoot")
    assert (first["rows"]["verdict"], "best path" in labels(first["map"])) == ("a miss", False)
    assert user.do("press", "Reveal")["rows"]["verdict"] == "a hit"


@pytest.mark.long
def test_among_eight_radars_any_aim_is_corrected_to_a_hit_in_its_own_route():
    user, verdicts = Visitor("play/eight-radars"), []
    user.do("mode", "shoot")
    for degrees in (-88, -30, 60):
        user.do("set", "price", value=20)
        assert user.do("set", "heading", value=degrees)["rows"]["verdict"] == "a miss"
        verdicts.append(user.do("press", "Correct it within its route")["rows"]["verdict"])
    assert all(verdict.startswith("a hit") for verdict in verdicts)
    assert len(set(verdicts)) == 3


def test_a_small_price_keeps_its_digits():
    faint = PRESETS["example"].problem.replace(radars=[(0, 0, 1e-7)])
    user = Visitor("play/faint", {"faint": Preset.of("Faint", faint)})
    user.do("mode", "shoot")
    assert user.do("press", "Reveal")["controls"][-1]["text"] == "2.165e−08"


OWN = {
    "empty": Problem((0, 0), (1, 0)),
    "point": Problem((1, 1), (1, 1), [(0, 0)]),
    "taut": Problem((0, 0), (3, 4), [(0, 2)], max_length=5),
    "endless": Problem((-1, 0), (1, 0), [(0, 0.1)], exponent=4),
    "room": Problem((0, 0), (2, 0), [(1, 1)], keep_in=[Polygon.box(-1, -1, 3, 2), Disc(1, 0, 3)]),
    "raster": Problem(
        (0.5, 0.5),
        (2, 2),
        density=Raster(np.add.outer([1, 2, 3, 4], [0, 1, 2, 3])),
        keep_out=[Disc(1, 1, 0.2)],
    ),
}


@pytest.mark.parametrize("name", OWN)
@pytest.mark.sweep
def test_every_mode_copes_with_an_odd_problem(name, caplog):
    user = Visitor("play/own", {"own": Preset.of(name, OWN[name])})
    for mode in MODES[::-1]:
        user.do("mode", mode)
        user.do("drag", points=[[0.2, 0.4], [0.9, 0.5]])
        picture = user.do("press", "Reveal")
        assert picture["rows"] or picture["message"]
    assert caplog.text == ""


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.long
def test_a_monkey_breaks_nothing(seed, caplog):
    rng, user = np.random.default_rng(seed), Visitor("lesson/1/1")
    for page in rng.choice(user.session._contents.pages, 5):
        picture = user.do("open", page, patient=False)
        for _ in range(14):
            points = rng.uniform(-2, 2, (3, 2)).round(rng.choice([0, 1, 9])).tolist()
            handles = [each["id"] for each in picture["handles"] if each["free"]]
            events = [
                ("drag", "", {"points": points}),
                ("press", rng.choice(["Undo", "Reveal"]), {}),
            ]
            events += [("mode", rng.choice(MODES), {}), ("double", "", {"points": points[:1]})]
            events += [("drag", "", {"points": points[:1], "handle": each}) for each in handles[:4]]
            for control in picture["controls"]:
                low, high, _ = control.get("span", (0, 0, 0))
                values = control.get("options") or [low, high, rng.uniform(low, high)]
                value = (
                    not control["value"]
                    if control["kind"] == "check"
                    else rng.choice(values).item()
                )
                kind = "press" if control["kind"] == "button" else "set"
                events.append((kind, control["name"], {"value": value}))
            kind, name, more = events[rng.integers(len(events))]
            picture = user.do(kind, name, patient=rng.random() < 0.3, **more)
            assert not re.search(r"_|\[|\d{9}", picture["message"]), picture["message"]
    assert caplog.text == ""


def test_every_formula_of_the_course_and_the_presets_is_set():
    questions = [question for lesson in course() for question in lesson.questions]
    texts = [text for q in questions for text in (q.text, q.answer, f"${q.formula or 'R'}$")]
    texts += [text for p in PRESETS.values() for text in (p.story, f"${p.formula}$")]
    for text in texts:
        assert typeset.html(text).count("<svg") == text.count("$") / 2
    assert len(course()) == 8


def test_a_lecturers_own_lesson_is_shown_and_its_text_is_never_markup(tmp_path):
    (file := tmp_path / "mine.toml").write_text(LESSON, encoding="utf-8")
    user = Visitor("lesson/1/1", lessons=[read_lesson(file, typeset_now=True)])
    first = user.do("look")
    assert re.fullmatch(r"Is <span.*</span> <b>flat</b>\? &lt;i&gt;", first["text"])
    assert (first["answer"], first["rows"]["slope of risk"]) == ("", "0")
    assert user.do("press", "Reveal")["answer"] == "Yes."


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"vary"', '"wiggle"', "question 1: activity is 'wiggle'; choose from edit, vary"),
        ("answer =", "anser =", "did you mean 'answer'"),
        ("[[question]]", "[question]", r"head each with \[\[question\]\]"),
        ("end = [1, 0], ", "", "'end' is missing"),
        ('"Yes."', "1", "answer is 1; give text"),
        ('"Yes."', '"$\\frac{1}{2}$"', "lost a backslash"),
        ('"Yes."', '"$\\theta$"', "lost a backslash"),
        ('"Yes."', "'$\\nosuch$'", r"answer has a formula .*nosuch"),
        ('"Yes."', '"Yes."\nview = [[1, 1], [0, 0]]', "left, bottom"),
        ('"Yes."', '"Yes."\nsettings = { width = [1] }', "plain values"),
    ],
)
def test_a_faulty_lesson_is_refused_with_its_cause(old, new, message, tmp_path):
    (file := tmp_path / "mine.toml").write_text(LESSON.replace(old, new), encoding="utf-8")
    with pytest.raises(ProblemError, match=f"mine.toml.*{message}"):
        read_lesson(file, typeset_now=True)
