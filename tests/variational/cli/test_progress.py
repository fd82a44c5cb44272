"""What the commands show on a real terminal while they work."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest

pty = pytest.importorskip("pty")
PROBLEM = Path(__file__).parents[3] / "examples" / "report.toml"
# The work is held up at its last word of progress, so that the test need not be slow to be sure.
SCRIPT = """
import logging, sys, time
from variational.cli import main, progress

class Slow(logging.Handler):
    def emit(self, record):
        time.sleep({pause})

progress.DELAY = {delay}
logging.getLogger("variational").addHandler(Slow())
main()
"""


def on_a_terminal(command, delay, pause):
    ours, theirs = pty.openpty()
    script = SCRIPT.format(delay=delay, pause=pause)
    words, shown = [sys.executable, "-c", script, *command.split(), PROBLEM, "--json"], b""
    environment = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=theirs, env=environment) as process:
        os.close(theirs)
        with suppress(OSError):  # Linux ends a terminal's output so
            while more := os.read(ours, 4096):
                shown += more
        assert json.load(process.stdout)
    os.close(ours)
    return shown.decode()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("solve", "best risk so far 3.3256, lower bound"),
        ("tradeoff --limits 3", "limit 1 of 1"),
        ("exact", "digits"),
    ],
)
@pytest.mark.long
def test_slow_work_shows_its_progress(command, words):
    assert words in on_a_terminal(command, delay=0, pause=0.3)


@pytest.mark.long
def test_quick_work_shows_none():
    assert "so far" not in on_a_terminal("solve", delay=60, pause=0)
