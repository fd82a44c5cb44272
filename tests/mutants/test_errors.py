"""The list of errors keeps up with the code."""

from pathlib import Path

import pytest

from tests.mutants.errors import ERRORS

SOURCE = Path(__file__).parents[2] / "variational"


@pytest.mark.parametrize("error", ERRORS, ids=lambda error: error.name)
def test_each_error_can_be_planted(error):
    source = (SOURCE / error.file).read_text("utf-8")
    assert error.planted(source) != source
