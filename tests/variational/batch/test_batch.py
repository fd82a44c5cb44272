"""`riskpath batch`: its records, and how it resumes."""

import io
import json
import os
import shutil
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

import pytest
from click.testing import CliRunner

from variational.batch import entries, run
from variational.batch.journal import open_journal
from variational.batch.records import Options
from variational.batch.workers import WorkerDied
from variational.cli import main

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[2] / "examples"
ENDS = {"start": [-0.25, 0.25], "end": [1.75, 0.25]}
STRAIGHT = [
    json.dumps({**ENDS, "id": i, "radars": [[0, 0, i]], "max_length": 2}) for i in (1, 2, 3)
]


@pytest.fixture(autouse=True)
def in_threads(tmp_path, monkeypatch):
    """Threads stand in for the worker processes, which test_processes.py runs."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "Workers", ThreadPoolExecutor)
    Path("in.jsonl").write_text("\n".join(STRAIGHT))


def batch(arguments="", status=0):
    result = CliRunner().invoke(main, f"batch in.jsonl {arguments}", catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def records(text):
    return [json.loads(line, parse_constant=pytest.fail) for line in text.splitlines()]


def test_the_example_runs():
    shutil.copy(EXAMPLES / "problems.jsonl", "in.jsonl")
    shutil.copy(EXAMPLES / "radars.csv", ".")
    _, report, free, field = records(batch("--points 3").stdout)
    assert (report["risk"], free["risk"]) == pytest.approx((3.3256634469545886, 3.2), rel=1e-8)
    assert (field["name"], field["samples"]["x"][::2]) == ("field", [-1, 1])


def test_each_failure_is_reported_in_its_place(monkeypatch):
    monkeypatch.setattr(entries, "MAX_PROBLEM_BYTES", 5000)
    endless = json.dumps({**ENDS, "radars": [[0, 0]], "exponent": 4})
    misspelt = json.dumps({**ENDS, "name": "b", "radar": []})
    lines = ["{oops", "", "# note", endless, misspelt, "[" * 4000, "1" * 20_000, STRAIGHT[0]]
    Path("in.jsonl").write_text("\n".join(lines))
    result = batch("-o out.jsonl --json", 1)
    assert json.loads(result.stdout) == {
        "solved": 1,
        "failed": 5,
        "resumed": 0,
        "incomplete": 0,
        "unproved": 0,
    }
    assert "in.jsonl, line 5: unknown key 'radar'; did you mean 'radars'?" in result.stderr
    *failed, solved = records(Path("out.jsonl").read_text())
    assert [record["line"] for record in failed] == [1, 4, 5, 6, 7]
    assert (failed[1]["failure"]["type"], failed[2]["name"]) == ("NoOptimum", "b")
    assert "the line is larger" in failed[4]["failure"]["message"]
    assert (solved["line"], solved["id"], solved["multiplier"]) == (8, 1, None)
    assert json.loads(batch("-o out.jsonl --json", 1).stdout)["resumed"] == 6


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_the_input_may_come_from_windows(encoding):
    lines = [line.replace('"id"', '"name": "Zoë", "id"') for line in STRAIGHT]
    Path("in.jsonl").write_bytes("\r\n".join(lines).encode(encoding))
    found = [(record["name"], record["risk"]) for record in records(batch().stdout)]
    assert found == [("Zoë", pytest.approx(8.85718974 * sigma)) for sigma in (1, 2, 3)]


def test_a_run_cut_anywhere_resumes_to_the_same_bytes():
    whole = batch().stdout_bytes
    first = whole.index(b"\n") + 1
    for cut in (0, 1, 20, first - 1, first, first + 5, first + 100, len(whole) - 1, len(whole)):
        for rest in (b"", b"\0" * 40):
            Path("out.jsonl").write_bytes(whole[:cut] + rest)
            resumed = json.loads(batch("-o out.jsonl --json").stdout)["resumed"]
            assert (Path("out.jsonl").read_bytes(), resumed) == (whole, whole[:cut].count(b"\n"))


def test_results_already_written_are_not_solved_again_and_problems_may_be_added(monkeypatch):
    batch("-o out.jsonl")
    Path("in.jsonl").write_text("\n".join([*STRAIGHT, STRAIGHT[0]]))
    asked, answer = [], run.answer
    monkeypatch.setattr(
        run, "answer", lambda e, options: asked.append(e.line) or answer(e, options)
    )
    batch("-o out.jsonl")
    assert (asked, len(records(Path("out.jsonl").read_text()))) == ([4], 4)


@pytest.mark.parametrize(
    ("file", "old", "new", "arguments", "message"),
    [
        ("in.jsonl", "0, 0, 2", "0, 0, 5", "", "line 2: this result is not for the problem"),
        ("in.jsonl", STRAIGHT[2], "", "", "line 3: there are more results than problems"),
        ("in.jsonl", "", "", "--tol 1e-6", "line 1: this result has the options"),
        ("in.jsonl", "", "", "--points 5", "line 1: this result has the options"),
        ("out.jsonl", '"version": 1', '"version": 2', "", "version 2 of riskpath-batch"),
        ("out.jsonl", '"line": 2,', '"line": 2', "", "line 2: this is not a result"),
    ],
)
def test_other_results_are_refused_and_left_alone(file, old, new, arguments, message):
    Path("out.jsonl").write_bytes(batch().stdout_bytes + b'{"format": "risk')
    Path(file).write_text(Path(file).read_text().replace(old, new))
    before = Path("out.jsonl").read_bytes()
    assert message in batch(f"-o out.jsonl {arguments}", 2).stderr
    assert Path("out.jsonl").read_bytes() == before
    batch(f"-o out.jsonl --overwrite {arguments}")
    assert Path("out.jsonl").read_bytes() == batch(arguments).stdout_bytes


def test_a_changed_table_of_radars_is_noticed_and_no_input_is_overwritten():
    Path("in.jsonl").write_text(json.dumps({**ENDS, "radars": "r.csv", "max_length": 2}))
    Path("r.csv").write_text("0,0,1")
    batch("-o out.jsonl")
    Path("r.csv").write_text("0,0,2")
    assert "not for the problem" in batch("-o out.jsonl", 2).stderr
    for output in ("r.csv", "r.csv --overwrite", "in.jsonl", "in.jsonl --overwrite"):
        batch(f"-o {output}", 2)
    assert Path("r.csv").read_text() == "0,0,2"


@pytest.mark.skipif(os.name != "posix", reason="locks")
def test_two_runs_cannot_share_an_output():
    with open_journal(Path("out.jsonl"), overwrite=False):
        assert "another batch is writing" in batch("-o out.jsonl --overwrite", 2).stderr


def test_stored_results_of_version_1_still_resume():
    shutil.copy(HERE / "problems-v1.jsonl", "in.jsonl")
    stored = (HERE / "results-v1.jsonl").read_text()
    Path("out.jsonl").write_text(stored)
    assert json.loads(batch("-o out.jsonl --json", 1).stdout)["resumed"] == 3
    for old, new in zip(records(stored), records(batch(status=1).stdout), strict=True):
        assert old.keys() <= new.keys()
        assert new.get("risk", 0) == pytest.approx(old.get("risk", 0), rel=1e-7)


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("# nothing\n", "", "there are no problems"),
        (json.dumps([ENDS], indent=1), "", "not JSON Lines"),
        (STRAIGHT[0], "--tol 0", "tol is 0"),
        (STRAIGHT[0], "--points -1", "--points is -1"),
        (STRAIGHT[0], "--scheduler ''", "address is empty"),
    ],
)
def test_a_batch_that_cannot_start_writes_nothing(text, arguments, message):
    Path("in.jsonl").write_text(text)
    assert message in batch(f"-o out.jsonl {arguments}", 2).stderr
    assert not Path("out.jsonl").exists()


class FailingOnLine2(ThreadPoolExecutor):
    def __init__(self, error):
        super().__init__(1)
        self.error = error

    def submit(self, task):
        if task.args[0].line != 2:
            return super().submit(task)
        future = Future()
        future.set_exception(self.error)
        return future


def written_despite(error, output):
    with FailingOnLine2(error) as executor:
        waiting = entries.read_entries(Path("in.jsonl"))
        return [record for record, _ in run.solve_entries(waiting, Options(), executor, 8, output)]


def test_a_crash_is_recorded_but_a_lost_cluster_stops_the_run():
    written = written_despite(WorkerDied("died"), io.BytesIO())
    assert [record["status"] for record in written] == ["solved", "failed", "solved"]
    output = io.BytesIO()
    with pytest.raises(ConnectionError, match=r"line 2 .* the same command resumes"):
        written_despite(OSError("gone"), output)
    assert [record["line"] for record in records(output.getvalue())] == [1]
