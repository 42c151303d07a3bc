"""Files are replaced whole, and never over an input."""

import os
import stat

import pytest

from ralb.datasets import InputError
from ralb.datasets.text.files import check_outputs, replacing, write_file


@pytest.fixture
def earlier(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("earlier")
    return tmp_path / "a.csv"


@pytest.mark.parametrize("name", ["a.csv", "./a.csv", "new/../a.csv", "soft.csv", "hard.csv"])
def test_an_input_is_known_under_any_name(earlier, name):
    os.symlink(earlier, "soft.csv")
    os.link(earlier, "hard.csv")
    with pytest.raises(InputError, match="it is the input"):
        check_outputs([None, "b.csv", name], [None, "builtin/11-4", earlier])


def test_outputs_keep_out_of_an_input_folder_and_of_each_other(earlier):
    with pytest.raises(InputError, match="is an input"):
        check_outputs(["new/b.csv"], [earlier.parent])
    with pytest.raises(InputError, match="two outputs"):
        check_outputs(["b.svg", earlier.parent / "b.svg"])
    check_outputs(["b.svg", "c.svg", os.devnull, os.devnull], [earlier])


def test_an_interrupted_write_leaves_the_earlier_file_and_nothing_else(earlier):
    with pytest.raises(KeyboardInterrupt), replacing(earlier) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert (os.listdir(), earlier.read_text()) == (["a.csv"], "earlier")


def test_a_link_stays_a_link_and_a_private_file_private(earlier):
    earlier.chmod(0o600)
    (link := earlier.with_name("link.csv")).symlink_to(earlier)
    write_file(link, b"later")
    assert link.is_symlink() and earlier.read_text() == "later"
    assert stat.S_IMODE(earlier.stat().st_mode) == 0o600


def test_a_pipe_is_written_to(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_file(pipe, b"rows")
    assert os.read(reader, 10) == b"rows"
    os.close(reader)
