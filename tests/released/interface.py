"""Records what an installed release offers: `python tests/released/interface.py FOLDER`.

FOLDER holds the inputs below. It gains interface.json and a sample of every stored format.
"""

import dataclasses
import importlib
import inspect
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import click

MODULES = (
    *("discrete", "validation", "variational"),
    *("variational.files", "variational.plots", "variational.symbolic"),
)
# The manual names these, though no package lists them among its exports.
DOCUMENTED = ("discrete.costs.edge_risks", "variational.display.table_html")
# Only the solvers make these, so their constructors are no promise.
RESULTS = {"Comparison", "Derivation", "ExactSolution", "Trajectory", "Verdict"}
INPUTS = ("problem.toml", "problem.json", "radars.csv", "problems.jsonl")
# Each name's command. Its output is the file of that name, or else the JSON that it prints.
COMMANDS = {
    "trajectory.json": "variational solve problem.toml --points 41 -o trajectory.json",
    "trajectory.csv": "variational solve problem.toml --points 41 -o trajectory.csv",
    "tradeoff.json": "variational tradeoff problem.toml --limits 2.2,2.5,9 -o tradeoff.json",
    "tradeoff.csv": "variational tradeoff problem.toml --limits 2.2,2.5,9 -o tradeoff.csv",
    "batch.jsonl": "variational batch problems.jsonl -j 1 --points 3 -o batch.jsonl",
    "batch": "variational batch problems.jsonl -j 1 --points 3 -o batch.jsonl --json",
    "solve": "variational solve problem.toml --alternatives --json",
    "no optimum": "variational solve problem.json --exponent 4 --max-length none --json",
    "exact": "variational exact problem.json --json",
    "derive": "variational derive --json",
    "compare": "validation problem.json --json",
    "check_path": "validation problem.toml --path trajectory.csv --json",
}


def exports():
    """Every exported object, by its import path."""
    paths = [f"{m}.{name}" for m in MODULES for name in importlib.import_module(m).__all__]
    places = {path: path.rpartition(".") for path in (*paths, *DOCUMENTED)}
    return {path: getattr(importlib.import_module(m), n) for path, (m, _, n) in places.items()}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in parameters
    ]


def members(cls):
    """The signature of each public method, and None for each other public member."""
    names = {name for name in dir(cls) if not name.startswith("_")}
    names |= {"__call__", "__bool__"} & {name for base in cls.__mro__ for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls) if field.name[0] != "_"}
    values = {name: getattr(cls, name, None) for name in sorted(names)}
    methods = {name for name, v in values.items() if inspect.isroutine(v) and callable(v)}
    return {name: signature(v) if name in methods else None for name, v in values.items()}


def describe(export):
    if not inspect.isclass(export):
        return {"signature": signature(export)}
    if issubclass(export, Exception):
        bases = [base.__name__ for base in export.__mro__[1:-2]]
        own = "__init__" in vars(export)
        return {"bases": bases} | ({"signature": signature(export)} if own else {})
    made = {} if export.__name__ in RESULTS else {"signature": signature(export)}
    return made | {"members": members(export)}


def names():
    from validation import compare
    from variational import Problem, fitted_grid

    problem = Problem((-1, 0), (1, 0), [(0, 1)])
    found = compare(problem)
    reached = {"fitted grid": fitted_grid(problem), "trial": found.trials[0]}
    reached["check"] = found.checks[0]
    described = {path: describe(export) for path, export in exports().items()}
    return described | {name: {"members": members(type(value))} for name, value in reached.items()}


def flags():
    from validation.cli import main as validate
    from variational.cli import main

    commands = {f"riskpath {name}": command for name, command in main.commands.items()}
    return {
        name: {
            spelling: {
                "takes a value": not getattr(option, "is_flag", False),
                "required": option.required,
                "default": option.default if type(option.default) in (int, float, str) else None,
            }
            for option in command.params
            for spelling in (option.opts if isinstance(option, click.Option) else ["FILE"])
        }
        for name, command in (commands | {"riskpath": main, "riskpath-validate": validate}).items()
    }


def keys(document, above=""):
    """The dotted name of every key in a JSON document."""
    if isinstance(document, list):
        return {key for item in document for key in keys(item, above)}
    if not isinstance(document, dict):
        return set()
    return {k for name, v in document.items() for k in (above + name, *keys(v, f"{above}{name}."))}


def run(name, folder):
    """Run one of `COMMANDS` in `folder`, and return the keys or the columns of its output."""
    command = [sys.executable, "-m", *COMMANDS[name].split()]
    text = subprocess.run(command, cwd=folder, capture_output=True, check=False).stdout
    if "." in name:
        text = (folder / name).read_bytes()
    if name.endswith(".csv"):
        return text.decode().splitlines()[0].split(",")
    documents = text.splitlines() if name.endswith(".jsonl") else [text]
    return sorted(keys([json.loads(document) for document in documents]))


def record(folder):
    with tempfile.TemporaryDirectory() as scratch:
        for name in INPUTS:
            shutil.copy(folder / name, scratch)
        outputs = {name: run(name, Path(scratch)) for name in COMMANDS}
        for name in (name for name in COMMANDS if "." in name):
            shutil.copy(Path(scratch) / name, folder)
    # Two whole records and a torn third, as a kill leaves them.
    first, second, third, *_ = (folder / "batch.jsonl").read_bytes().splitlines(keepends=True)
    (folder / "half-batch.jsonl").write_bytes(first + second + third[: len(third) // 2])
    parts = {"names": names(), "flags": flags(), "keys": outputs}
    lines = {
        part: ",\n".join(f"  {json.dumps(key)}: {json.dumps(v)}" for key, v in entries.items())
        for part, entries in parts.items()
    }
    body = ",\n".join(f' "{part}": {{\n{text}\n }}' for part, text in lines.items())
    (folder / "interface.json").write_text(f"{{\n{body}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
