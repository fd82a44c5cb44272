"""The manual is true: its code runs, its links lead somewhere, and it names every export.

The `python` and `sh` blocks of a page run in order, in a scratch folder with a copy of examples/.
Commands that install or call make go in `console` blocks, which are not run.
"""

import importlib
import inspect
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(
    r"^(?P<indent> *)(?P<fence>```+)(?P<language>[^\n`]*)\n(?P<code>.*?)^ *(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
# Any other name is refused, so that a block marked `py` or `bash` cannot go unrun by accident.
NOT_RUN = {"text", "console", "toml", "json", "jsonl", "csv", "math"}
# On these pages the `text` blocks are exactly what the Python blocks print.
QUOTE_THEIR_OUTPUT = {"api.md", "getting-started.md", "regions.md"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page):
    """(language, first line, code) of each fenced block."""
    text = page.read_text(encoding="utf-8")
    for match in FENCE.finditer(text):
        code = re.sub(f"(?m)^{match['indent']}", "", match["code"])
        yield match["language"].strip(), text.count("\n", 0, match.start("code")) + 1, code


def run_page(page):
    namespace = {"__name__": "__main__"}
    for language, line, code in blocks(page):
        place = f"{page.name}, line {line}"
        if language == "python":
            # Blank lines in front make a traceback point at the right line of the page.
            exec(compile("\n" * (line - 1) + code, str(page), "exec"), namespace)
        elif language == "sh":
            done = subprocess.run(
                ["sh", "-ec", code],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                check=False,
            )
            assert done.returncode == 0, f"{place}:\n{code}\n{done.stdout}{done.stderr}"
        else:
            assert language in NOT_RUN, f"{place}: mark the block python, sh or one of {NOT_RUN}"


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    folders = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent), os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(folders))
    monkeypatch.setenv("MPLBACKEND", "Agg")
    return tmp_path


@each_page
@pytest.mark.long
def test_every_block_runs(page, scratch, capsys):
    run_page(page)
    if page.name in QUOTE_THEIR_OUTPUT:
        quoted = "".join(code for language, _, code in blocks(page) if language == "text")
        assert capsys.readouterr().out == quoted


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("```python\nrisk = 1\n```\n- item\n  ```python\n  1 / (risk - 1)\n  ```\n", "division"),
        ("```sh\nfalse\ntrue\n```\n", "line 2"),
        ("```bash\ntrue\n```\n", "mark the block"),
    ],
)
def test_a_broken_page_fails(text, error, scratch):
    (scratch / "page.md").write_text(text, encoding="utf-8")
    with pytest.raises((AssertionError, ZeroDivisionError), match=error):
        run_page(scratch / "page.md")


def anchors(page):
    """Those that GitHub gives the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"\$\$.*?\$\$|`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")), flags=re.S)
    links = re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)]*)\)", prose)
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links]
    assert [file for file, _ in targets if not file.exists()] == []
    assert [anchor for file, anchor in targets if anchor and anchor not in anchors(file)] == []


def test_the_api_page_gives_true_signatures():
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    modules = ("variational", "variational.files", "variational.plots", "discrete", "validation")
    for module in map(importlib.import_module, modules):
        for name in module.__all__:
            export = getattr(module, name)
            shown = re.search(rf"`{name}(\(.*?\))`", text)
            assert shown or not inspect.isfunction(export), f"{name} has no signature on the page"
            if shown:
                stated = inspect.signature(eval(f"lambda {shown[1][1:-1]}: None")).parameters
                real = inspect.signature(export).parameters
                assert list(stated) == list(real), name
                for key, parameter in stated.items():
                    assert parameter.kind == real[key].kind, (name, key)
                    assert parameter.default in (..., real[key].default), (name, key)


@pytest.mark.parametrize("package", ["variational", "discrete", "validation"])
def test_the_api_page_names_every_export(package):
    text = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    section = text.partition(f"\n## `{package}`\n")[2].partition("\n## ")[0]
    exports = importlib.import_module(package).__all__
    assert exports
    assert [name for name in exports if not re.search(rf"`{name}[`(]", section)] == []


def test_the_citation_has_the_packages_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert (citation["title"], citation["version"]) == (project["name"], project["version"])
