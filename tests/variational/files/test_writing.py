"""Files are written whole or not at all."""

import os
import stat

import pytest

from variational import ProblemError
from variational.files import save_figure
from variational.files.writing import atomic_write, check_output, write_text


def test_a_failed_write_leaves_the_old_file_and_no_draft(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")

    def interrupted():
        with atomic_write(path) as file:
            file.write(b"new")
            file.flush()
            assert path.read_text() == "old"
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert (path.read_text(), os.listdir(tmp_path)) == ("old", ["out.csv"])


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_rewrite_keeps_the_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o640)
    link.symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_an_error_names_the_users_file(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"out\.csv"):
        write_text(tmp_path / "missing" / "out.csv", "")


def test_outputs_are_checked_before_the_work(tmp_path):
    source = tmp_path / "in.csv"
    source.write_text("data")
    os.link(source, tmp_path / "twin.csv")
    for name, message in [
        ("in.csv", "overwrite the input"),
        ("twin.csv", "overwrite the input"),
        ("out.xlsx", "end the name with .csv or .json"),
        ("missing/out.csv", "there is no folder"),
    ]:
        with pytest.raises(ProblemError, match=message):
            check_output(tmp_path / name, [source], (".csv", ".json"))


@pytest.mark.parametrize(
    ("suffix", "opening"), [("PNG", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_figures_take_the_format_of_their_suffix_and_are_repeatable(tmp_path, suffix, opening):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1, 1))
    figure.text(0.5, 0.5, "risk")
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    save_figure(figure, first)
    save_figure(figure, second)
    assert first.read_bytes().startswith(opening)
    assert first.read_bytes() == second.read_bytes()
