"""`fillrate.tables` does for a notebook what the commands do."""

from pathlib import Path

import pytest

from fillrate import InputError, System, audit, tables

ITEMS = Path(__file__).parents[2] / "examples" / "items.csv"


def test_items_are_solved_as_the_command_solves_them(fillrate, tmp_path):
    answers = tables.solve_items(tables.read_items(ITEMS))
    assert (
        answers.records()
        == fillrate("solve", ITEMS, "--json", "-o", tmp_path / "a.csv").json["items"]
    )
    answers.write(tmp_path / "b.csv")
    assert (tmp_path / "a.csv").read_bytes() == (tmp_path / "b.csv").read_bytes()
    with pytest.raises(InputError, match="it is the input"):
        answers.write(ITEMS)


def test_a_misspelt_default_is_named():
    with pytest.raises(InputError, match="did you mean L_w"):
        tables.read_items(ITEMS, {"Lw": 1})


def test_values_go_straight_into_an_audit(tmp_path):
    system, path = System.problem(1), tmp_path / "values.csv"
    path.write_text(f"S_w,T_w\n-20,{system.delay(-20)!r}\nlow,1\n")
    values = tables.read_values(path, defaults=system.parameters)
    assert (values.quantity, len(values.errors)) == ("T_w", 1)
    assert audit(values.quantity, values=values.columns).passed
