"""The threads that solves and evaluations run on."""

from . import _core
from ._arguments import whole


def get_threads() -> int:
    """The number of threads: all cores, unless DEAL_II_NUM_THREADS or `set_threads` limits it."""
    return _core.n_threads()


def set_threads(count: int) -> None:
    """Limits the threads of this process, as each worker of a pool should. Not during a solve."""
    _core.set_thread_limit(whole(count, "the number of threads", 1, 4096))
