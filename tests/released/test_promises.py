"""What each release offered still works: its names, arguments, flags, JSON keys and files."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.released import interface
from variational import Problem, Radar, path_risk, solve
from variational.files import read_path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, part):
    return json.loads((release / "interface.json").read_text(encoding="utf-8"))[part]


def accepts_every_call(now, then):
    """Whether a signature keeps each old parameter, in its place, and adds only optional ones."""
    ordered = [parameter for parameter in then if parameter[1] != "KEYWORD_ONLY"]
    added = [parameter for parameter in now if parameter not in then]
    return (
        now[: len(ordered)] == ordered
        and all(parameter in now for parameter in then)
        and all(default is not None for _, _, default in added)
    )


@pytest.mark.parametrize(
    ("changed", "kept"),
    [
        (lambda a, b=1, *, c=2, d=3: None, True),
        (lambda a, b=1, *, d, c=2: None, False),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, b=5, *, c=2: None, False),
        (lambda a, b=1: None, False),
    ],
)
def test_a_changed_signature_is_noticed(changed, kept):
    old = interface.signature(lambda a, b=1, *, c=2: None)
    assert accepts_every_call(interface.signature(changed), old) == kept


@each_release
def test_names_arguments_and_members(release):
    today = interface.names()
    for name, then in recorded(release, "names").items():
        now = today[name]
        assert set(then.get("bases", ())) <= set(now.get("bases", ())), name
        assert accepts_every_call(now.get("signature", []), then.get("signature", [])), name
        for member, signature in then.get("members", {}).items():
            assert (now["members"][member] is None) == (signature is None), (name, member)
            assert accepts_every_call(now["members"][member] or [], signature or []), (name, member)


@each_release
def test_flags(release):
    today = interface.flags()
    for command, then in recorded(release, "flags").items():
        assert {flag: today[command].get(flag) for flag in then} == then, command
        assert not any(today[command][flag]["required"] for flag in today[command].keys() - then)


@pytest.fixture
def folder(release, tmp_path):
    return shutil.copytree(release, tmp_path / "copy")


@each_release
@pytest.mark.long
@pytest.mark.parametrize("name", interface.COMMANDS)
def test_json_keys_and_csv_columns(release, folder, name):
    (folder / ("batch.jsonl" if name == "batch" else name)).unlink(missing_ok=True)
    now, then = interface.run(name, folder), recorded(release, "keys")[name]
    assert then
    assert now[: len(then)] == then if name.endswith(".csv") else set(then) <= set(now)


@each_release
def test_stored_problems_open(release):
    radars = [(-0.45, 0.1, 1), (0.1, -0.25, 1.5), (0.5, 0.3, 0.2, 3)]
    three = Problem((-1, 0), (1, 0), radars, max_length=2.45)
    assert Problem.load(release / "problem.toml") == three
    assert Problem.load(release / "problem.json").radars == (Radar(0.1, 0.2, 2),)
    stored = Problem.load(release / "trajectory.json")
    np.testing.assert_array_equal(stored.radar_table, three.radar_table)
    assert stored.replace(radars=radars) == three


@each_release
@pytest.mark.parametrize("name", ["trajectory.json", "trajectory.csv"])
def test_stored_trajectories_open_and_are_still_the_answer(release, name):
    problem, vertices = Problem.load(release / "problem.toml"), read_path(release / name)
    path = solve(problem)
    np.testing.assert_allclose(vertices, path.points(41), atol=1e-6)
    assert path_risk(problem, vertices) == pytest.approx(path.risk, rel=1e-2)


@each_release
@pytest.mark.long
def test_a_stored_tradeoff_is_still_the_answer(release, folder):
    interface.run("tradeoff.json", folder)
    then, now = (json.loads((where / "tradeoff.json").read_bytes()) for where in (release, folder))
    assert (now["format"], now["version"]) == (then["format"], then["version"])
    for old, new in zip(then["curve"], now["curve"], strict=True):
        assert new["risk"] == pytest.approx(old["risk"], rel=1e-8)
        assert (new["route"], new["active"]) == (old["route"], old["active"])


@each_release
@pytest.mark.sweep
def test_a_half_finished_batch_resumes(release, folder):
    shutil.copy(release / "half-batch.jsonl", folder / "batch.jsonl")
    interface.run("batch.jsonl", folder)
    then, now = ((where / "batch.jsonl").read_bytes().splitlines() for where in (release, folder))
    assert now[:2] == then[:2]
    for old, new in zip(map(json.loads, then), map(json.loads, now), strict=True):
        assert (new["input"], new["status"]) == (old["input"], old["status"])
        assert new.get("risk", 0) == pytest.approx(old.get("risk", 0), rel=1e-8)
