"""Prints pip constraints that pin what users install to the lowest versions that we declare."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
for requirement in (*project["dependencies"], *extras["xlsx"], *extras["dask"]):
    print(requirement.replace(">=", "=="))
