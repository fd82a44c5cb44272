"""The command line, as whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timings.measure import Row, best_of, peak_memory, require, require_close

# This module imports no numerical library: a child's peak memory starts from its parent's.
ROOT = Path(__file__).parents[2]
RISKPATH = Path(sys.executable).with_name("riskpath")
BATCH_COPIES = 50  # of the twenty reference fields


class Command:
    """Calling it runs the process, checks its standard output and returns the seconds it took."""

    def __init__(self, *words, check=None):
        self.words, self.check, self.memory = words, check, 0

    def __call__(self):
        start = time.perf_counter()
        with subprocess.Popen(self.words, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        require(status == 0, f"{self.words} failed")
        if self.check:
            self.check(output)
        self.memory = max(self.memory, peak_memory(usage))
        return seconds


def _against_import(settings, name, command, modules, at_most):
    bare = Command(sys.executable, "-c", f"import {modules}")
    ours, theirs = best_of(settings.repeats, command, bare)
    return Row(name, ours, f"import {modules}", theirs, at_most=at_most, memory=command.memory)


def start_up(settings):
    def is_help(output):
        require("solve" in output, "--help does not list the commands")

    def is_solution(output):
        require_close("riskpath solve", json.loads(output)["risk"], 3.3256634469545886, 1e-8)

    command = Command(RISKPATH, "--help", check=is_help)
    yield _against_import(settings, "riskpath --help", command, "numpy", 1.5)
    command = Command(RISKPATH, "solve", ROOT / "examples/report.toml", "--json", check=is_solution)
    yield _against_import(settings, "riskpath solve", command, "scipy.integrate", 1.4)


def batch(settings):
    cases = json.loads((ROOT / "tests/cases/benchmark.json").read_bytes()) * BATCH_COPIES
    keys = ("start", "end", "radars", "exponent", "max_length")

    def is_solved(output):
        lines = output.splitlines()
        require(len(lines) == len(cases), f"{len(cases)} problems gave {len(lines)} results")
        for line, case in zip(lines, cases, strict=True):
            require_close("riskpath batch", json.loads(line)["risk"], case["risk"], 1e-7)

    with tempfile.TemporaryDirectory() as folder:
        problems = Path(folder, "problems.jsonl")
        problems.write_text(
            "".join(json.dumps({k: case[k] for k in keys}) + "\n" for case in cases)
        )
        one, two = (Command(RISKPATH, "batch", problems, "-j", j, check=is_solved) for j in "12")
        theirs, ours = best_of(min(settings.repeats, 2), one, two)
    work = f"riskpath batch, {len(cases):,} problems, two cores"
    yield Row(work, ours, "One core", theirs, faster=1.7, memory=two.memory)
