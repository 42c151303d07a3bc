"""Grids from text."""

import textwrap

import pytest

from ralb.pipeline.grid import read_grid


@pytest.fixture
def grid(tmp_path):
    """Reads its argument as tmp_path/grid.yaml."""

    def read(text, encoding="utf-8"):
        path = tmp_path / "grid.yaml"
        path.write_bytes(textwrap.dedent(text).lstrip("\n").encode(encoding))
        return read_grid(path)

    return read
