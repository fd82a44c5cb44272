"""Runs the notebooks and stores their output, with the figures reduced to a few colours."""

import base64
import io
import sys
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image

FOLDER = Path(__file__).parents[2] / "examples" / "notebooks"
COLOURS = 64


def reduced(png: str) -> str:
    image, file = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(file, "png", optimize=True)
    return base64.b64encode(file.getvalue()).decode()


for path in map(Path, sys.argv[1:] or sorted(FOLDER.glob("*.ipynb"))):
    notebook = nbformat.read(path, as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        resources = {"metadata": {"path": scratch}}
        NotebookClient(notebook, record_timing=False, resources=resources).execute()
    notebook.metadata.language_info = {"name": "python"}
    for data in (out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])):
        if "image/png" in data:
            data["image/png"] = reduced(data["image/png"])
    nbformat.write(notebook, path)
