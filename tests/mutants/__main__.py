"""Plants each error alone in a copy of the package, and runs the tests that should catch it.

    python -m tests.mutants [WORD]

With a WORD, only the errors whose names contain it are tried.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.mutants.errors import ERRORS, UNEXPOSED

ROOT = Path(__file__).parents[2]
COPIED = ("benchmarks", "discrete", "tests", "validation", "variational")
BUILD_FILES = ("setup.py", "pyproject.toml", "README.md", "LICENSE")
# pytest's exit status when a test has failed, and not merely failed to load.
FAILED = 1
TIMEOUT = 300


def run(error, tests):
    """Run tests in a copy with this error, or with none. Returns pytest's status and output."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in COPIED:
            shutil.copytree(ROOT / name, copy / name)
        for name in BUILD_FILES:
            shutil.copy2(ROOT / name, copy / name)
        if error is not None:
            path = copy / "variational" / error.file
            path.write_text(error.planted(path.read_text("utf-8")), "utf-8")
            if path.suffix != ".py":  # with the last build beside it, only this kernel is compiled
                shutil.copytree(ROOT / "build", copy / "build")
                build = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
                subprocess.run(build, cwd=copy, check=True, capture_output=True)
        command = [sys.executable, "-m", "pytest", "-xq", "--tb=no", "-p", "no:cacheprovider"]
        command += ["-m", "sweep or not long"]
        done = subprocess.run(
            [*command, *(f"tests/variational/{name}" for name in tests)],
            cwd=copy,
            capture_output=True,
            text=True,
            timeout=TIMEOUT,
        )
        return done.returncode, done.stdout


def main(word=""):
    """Print the test that catches each error. Returns 1 if any is missed."""
    errors, missed = [error for error in ERRORS if word in error.name], 0
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        clean = pool.submit(run, None, sorted({error.tests for error in errors}))
        results = pool.map(lambda error: run(error, [error.tests]), errors)
        for error, (status, output) in zip(errors, results, strict=True):
            test = re.search(r"^FAILED \S+::(\w+)", output, re.MULTILINE)
            caught = status == FAILED and test is not None
            missed += not caught
            print(f"{error.name}: {test[1] if caught else 'MISSED'}", flush=True)
    status, output = clean.result()
    if status:
        print(f"The tests fail with no error planted, so nothing is shown:\n{output}")
        return 1
    print(f"{len(errors) - missed} of {len(errors)} errors were caught.")
    for name, reason in UNEXPOSED.items():
        print(f"Not planted, {name}: {reason}")
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
