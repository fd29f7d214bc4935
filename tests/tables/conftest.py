"""A table to read, from its text."""

import pytest


@pytest.fixture
def table_file(tmp_path):
    def write(text):
        (tmp_path / "items.csv").write_text(text, encoding="utf-8")
        return tmp_path / "items.csv"

    return write
