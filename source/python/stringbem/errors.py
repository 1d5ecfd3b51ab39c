"""The exceptions and warnings of the package."""

import sys
import warnings
from collections.abc import Iterable, Sequence

import numpy as np


class Error(Exception):
    """The base of all errors. The message has the cause, the place and the way out."""


class InputError(Error, ValueError):
    """A file, array, parameter, material or load that cannot be used."""


class GeometryError(InputError):
    """A surface that does not bound a solid.

    `places` has an array of shape (n, 3) for each point or line that has the fault.
    """

    def __init__(self, message: str, places: Iterable[Sequence[Sequence[float]]] = ()) -> None:
        super().__init__(message)
        self.places = [np.array(place, dtype=float) for place in places]


class SizeError(InputError):
    """A problem that is too large for the memory. It is refused before the work starts."""


class ConvergenceError(Error, RuntimeError):
    """The linear solver did not reach its tolerance."""


class StringBEMWarning(UserWarning):
    """The base of all warnings."""


class InputWarning(StringBEMWarning):
    """Input that is valid, but may not be what was meant."""


class AccuracyWarning(StringBEMWarning):
    """A result that misses its target, or has an error that the estimate does not cover."""


def warn(texts: Iterable[str], category: type[StringBEMWarning]) -> None:
    """Issues each text as a warning at the nearest line outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").split(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, category, stacklevel=level)
