import pytest

from fillrate.proofs import verify


@pytest.fixture(scope="session")
def findings():
    """A test that asks for these joins the xdist group "proofs", so that they are found once."""
    return verify()
