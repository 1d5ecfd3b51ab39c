"""The line that shows how far a long step is."""

import sys
import time
from collections.abc import Callable

from .errors import InputError

# Work that ends sooner than this many seconds shows nothing.
DELAY = 1.0
INTERVAL = 0.2


class Progress:
    """Called by the library within a `with` block, at whose end the line is wiped."""

    def __init__(self, choice: bool | Callable[[str, float], None] | None) -> None:
        if not (choice is None or isinstance(choice, bool) or callable(choice)):
            raise InputError(f"progress must be True, False or a function, but is {choice!r:.60}.")
        self._choice = choice
        self._due = 0.0
        self._width = 0

    def __enter__(self) -> None:
        self._due = time.monotonic() + DELAY

    def __exit__(self, *exception: object) -> None:
        if self._width > 0:
            self._write("")

    def __call__(self, step: str, fraction: float) -> None:
        if callable(self._choice):
            self._choice(step, fraction)
        elif time.monotonic() >= self._due and self._is_watched():
            self._due = time.monotonic() + INTERVAL
            self._write(f"stringbem: {step}: {100 * fraction:.0f}%")

    def _is_watched(self) -> bool:
        if sys.stderr is None:
            return False
        if self._choice is None:
            return sys.stderr.isatty() or "ipykernel" in sys.modules
        return bool(self._choice)

    def _write(self, text: str) -> None:
        print(text.ljust(self._width), end="\r", file=sys.stderr, flush=True)
        self._width = len(text)
