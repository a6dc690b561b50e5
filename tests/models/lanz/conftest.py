import pytest

from models import lanz
from models.toolkit import FitOptions


@pytest.fixture(scope="session")
def table_1():
    return lanz.solve()


@pytest.fixture(scope="session")
def quick():
    """One Gauss-Newton run from the given parameters."""
    return FitOptions(draws=0, profile_points=0)
