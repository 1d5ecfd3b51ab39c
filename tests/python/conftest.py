import warnings
from collections.abc import Iterator

import pytest

import stringbem as sb


@pytest.fixture(autouse=True)
def unexpected_warnings_fail() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("error", sb.StringBEMWarning)
        yield


@pytest.fixture(scope="session")
def hole() -> sb.Model:
    """A unit hole in a plane with a shear modulus of 1."""
    return sb.Model(sb.circle(), sb.Material(2.5, 0.25), "exterior")


@pytest.fixture(scope="session")
def chamber() -> sb.Solution:
    """A unit sphere under pressure, 6 deep in a ground with a shear modulus of 1."""
    model = sb.Model(sb.sphere(centre=(0, 0, -6), cells=1), sb.Material(2.5, 0.25), "ground",
                     degree=4, tolerance=1e-3)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.AccuracyWarning)
        return model.solve(sb.Pressure(1))
