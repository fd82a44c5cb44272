"""Radars and paths from tables, whether in a file or in Python. All take one road.

1. The source becomes cells: text in `cells`, and Python objects, JSON and arrays in `objects`.
2. Among the titles and notes of a text or a workbook, `layout` finds the table.
3. `headings` says which column is which, and `reading` turns those into numbers.
4. `doubts` looks for other ways to read it. Nothing that could be data is dropped in silence.
"""

from variational.tables.headings import RADARS, VERTICES
from variational.tables.objects import point, polyline, rows_of

__all__ = ["RADARS", "VERTICES", "point", "polyline", "rows_of"]
