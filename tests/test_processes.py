"""What only a fresh process shows: first imports from threads, and streams that are closed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"
posix = pytest.mark.skipif(os.name != "posix", reason="closes descriptors as a POSIX shell does")

THREADS = """
import importlib, sys, threading
from concurrent.futures import ThreadPoolExecutor
sys.setswitchinterval(1e-5)
names = ["validation.check_path", "variational.Problem", "variational.path_risk", "discrete.Graph",
         "variational.files.read_path", "variational.solve", "variational.solve_exact"]
together = threading.Barrier(len(names))
def touch(name):
    package, _, export = name.rpartition(".")
    together.wait()
    return getattr(importlib.import_module(package), export)
with ThreadPoolExecutor(len(names)) as pool:
    check_path, Problem, *_ = pool.map(touch, names)
assert check_path(Problem((0, 0), (3, 4)), [(0, 0), (3, 4)]).length == 5
"""

# A module that used a lazy export while being imported could deadlock with another thread.
NO_LAZY_IMPORTS = """
import importlib, pkgutil, validation, variational, variational._lazy
variational._lazy._LOADING = None
for package in (variational, validation):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
"""


@pytest.mark.parametrize("script", [THREADS, NO_LAZY_IMPORTS], ids=["threads", "no lazy imports"])
@pytest.mark.long
def test_first_imports(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr.decode()


def run(arguments, folder, **streams):
    command = [sys.executable, "-m", *arguments.split()]
    return subprocess.run(command, cwd=folder, stderr=subprocess.PIPE, text=True, **streams)


@posix
def test_a_batch_without_standard_output(tmp_path):
    (tmp_path / "p").write_text('{"start": [0, 0], "end": [3, 4]}')
    closed = {"preexec_fn": lambda: os.close(1)}
    refused = run("variational batch p", tmp_path, **closed)
    assert (refused.returncode, "--output" in refused.stderr) == (2, True)
    assert run("variational batch p -j 1 -o out", tmp_path, **closed).returncode == 0
    assert '"solved"' in (tmp_path / "out").read_text()


@posix
@pytest.mark.long
def test_the_figure_is_saved_though_nothing_reads_the_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = run(f"validation {EXAMPLES / 'field.toml'} --figure f.png", tmp_path, stdout=writer)
    os.close(writer)
    assert "Traceback" not in done.stderr
    assert (tmp_path / "f.png").stat().st_size
