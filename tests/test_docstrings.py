"""`help()` is the reference: every export has its parameters, result, errors and a doctest."""

import inspect
import re

import pytest

from tests.released.interface import RESULTS, exports, members

EXPORTS = exports()
# Solvers make these too, so their fields are attributes and not parameters.
RECORDS = RESULTS | {"ConstrainedPath", "Contact", "DiscretePath", "SearchStats", "Step"}
RECORDS |= {"Convergence", "Report", "Suite"}
# Any argument will do for these.
NEVER_RAISE = {"new_figure", "table_html"}


def named(thing, *headings):
    """The names that start the entries in those sections of a docstring."""
    parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "")
    text = "".join(
        body for head, body in zip(parts[1::2], parts[2::2], strict=True) if head in headings
    )
    entries = re.findall(r"(?m)^(\S.*?)(?: : .*)?$", text)
    return [name.lstrip("*") for entry in entries for name in entry.split(", ")]


def check_callable(function):
    signature = inspect.signature(function)
    parameters = [name for name in signature.parameters if name != "self"]
    assert named(function, "Parameters") == parameters, function
    if parameters and signature.return_annotation not in (None, "None"):
        assert named(function, "Returns"), function


@pytest.mark.parametrize("path", EXPORTS)
def test_every_export_is_documented(path):
    export = EXPORTS[path]
    assert any(line.startswith(">>> ") for line in named(export, "Examples"))
    if not inspect.isclass(export):
        check_callable(export)
        assert named(export, "Raises") or export.__name__ in NEVER_RAISE
    elif export.__name__ not in RECORDS and "__init__" in vars(export):
        assert named(export, "Parameters") == list(inspect.signature(export).parameters)


@pytest.mark.parametrize("path", [path for path in EXPORTS if inspect.isclass(EXPORTS[path])])
def test_every_member_is_documented(path):
    cls = EXPORTS[path]
    for name, signature in {} if issubclass(cls, Exception) else members(cls).items():
        if signature is not None and name not in ("__bool__", "count", "index"):  # Python's own
            assert inspect.getdoc(getattr(cls, name)), name
            check_callable(getattr(cls, name))
        elif signature is None and cls.__name__ in RECORDS:
            assert name in named(cls, "Attributes")


def test_a_parameter_that_is_left_out_is_noticed():
    def function(a, b):
        """Do it.

        Parameters
        ----------
        a : int
            Unlike b, this has an entry.
        """

    with pytest.raises(AssertionError):
        check_callable(function)
