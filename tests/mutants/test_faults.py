"""The list for `make mutants` stays in step with the product and its tests."""

import re
from pathlib import Path

import pytest
from mutants.faults import BAND, CRITICAL, HALF, MUTANTS, SLOPE

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.fault)
def test_the_fault_can_be_planted_and_its_tests_exist(mutant):
    assert (ROOT / mutant.file).read_text("utf-8").count(mutant.old) == 1
    assert mutant.catchers
    for test in mutant.catchers:
        file, name, case = re.fullmatch(r"(.*)::(\w+)(?:\[(.*)\])?", test).groups("")
        source = (ROOT / "tests" / file).read_text("utf-8")
        assert f"def {name}(" in source
        assert case in source


def test_each_of_the_four_properties_catches_a_fault():
    assert {BAND, SLOPE, CRITICAL, HALF} <= {test for x in MUTANTS for test in x.catchers}
