"""`solve` as it was at earlier commits, built from the repository's history under build/."""

import io
import json
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
# The last release that summed every radar and relaxed every detour whole; and the last with a
# search of its own for crowds.
COMMIT = "962bcb7"
COMMITS = COMMIT, "1266828"
SCRIPT = """
import json, pathlib, sys, time
import variational
from variational import Problem, solve

assert pathlib.Path(variational.__file__).parents[1] == pathlib.Path.cwd()
solve(Problem((-1, 0), (1, 0), [(0, 0.3)], max_length=3))
problem, began = Problem(**json.load(sys.stdin)), time.perf_counter()
risk = solve(problem).risk
print(json.dumps([time.perf_counter() - began, risk]))
"""


def build(commit=COMMIT):
    """Unpack and compile a commit, unless that has been done."""
    folder = ROOT / "build" / commit
    if (done := folder / "built").exists():
        return
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    subprocess.check_output([sys.executable, "setup.py", "build_ext", "--inplace"], cwd=folder)
    done.touch()


def solve_as_released(problem, commit=COMMIT):
    """The seconds that a warm `solve` took in a process of its own, and the risk."""
    fields = {"start": problem.start, "end": problem.end, "max_length": problem.max_length}
    text = json.dumps(fields | {"radars": problem.radar_table.tolist()})
    command, folder = [sys.executable, "-W", "ignore", "-c", SCRIPT], ROOT / "build" / commit
    return json.loads(subprocess.check_output(command, input=text, text=True, cwd=folder))
