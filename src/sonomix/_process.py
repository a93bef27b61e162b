"""Settings of the whole process that make the work quicker. All but the allocator's end with it.

Our matrices are small. On a busy machine the threads of the linear-algebra library wait for each other, and
take several times as long as one would.
"""

import gc
import inspect
import os
import threading
from collections.abc import Iterator
from contextlib import ContextDecorator, contextmanager
from functools import cache
from typing import Any, TypeVar

_C = TypeVar("_C", bound=type)

#: The libraries read these as they load. Whoever has set one has chosen the number of threads.
THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")

#: Python looks for unreachable objects after every 700 new ones, and imports alone make some 100,000.
RARE_COLLECTIONS = (20_000, 3, 3)


#: In bytes: just below the largest from which the allocator learns.
_LARGE_BLOCK = 30_000_000


def _is_chosen() -> bool:
    return any(os.environ.get(name) for name in THREAD_VARIABLES)


@contextmanager
def one_thread_from_now() -> Iterator[None]:
    """Give one thread to a library that has yet to load: in this process, or in one that it starts."""
    added = [name for name in THREAD_VARIABLES if name not in os.environ]
    os.environ.update(dict.fromkeys(added, os.environ.get("OMP_NUM_THREADS") or "1"))
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


@contextmanager
def rare_collections() -> Iterator[None]:
    usual = gc.get_threshold()
    gc.set_threshold(*RARE_COLLECTIONS)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def keep_freed_memory() -> None:
    """Linux's allocator hands large blocks back to the system, and waits to get them again, until it has
    once freed a larger one. Elsewhere this does nothing, and the block is never touched.
    """
    import numpy as np

    np.empty(_LARGE_BLOCK, np.uint8)


@cache
def _libraries() -> Any:
    """Return the control of NumPy's library, or None. Its absence costs only time."""
    import numpy  # noqa: F401  (only a loaded library is found)

    try:
        from threadpoolctl import ThreadpoolController
    except ImportError:
        return None
    return ThreadpoolController().select(user_api="blas")


class _OneThread(ContextDecorator):
    """The limit is the process's, so the first call to enter sets it and the last to leave lifts it."""

    def __init__(self) -> None:
        self._lock, self._inside = threading.Lock(), 0
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside and not _is_chosen() and (libraries := _libraries()) is not None:
                self._limit = libraries.limit(limits=1)
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside and self._limit is not None:
                self._limit.restore_original_limits()
                self._limit = None


#: For a block, or as the decorator of a public function.
one_thread = _OneThread()


def methods_on_one_thread(cls: _C) -> _C:
    """Decorate a class that computes when it is asked, whichever method or property asks."""
    for name, member in list(vars(cls).items()):
        if isinstance(member, property) and member.fget is not None:
            setattr(cls, name, member.getter(one_thread(member.fget)))
        elif inspect.isfunction(member):
            setattr(cls, name, one_thread(member))
    return cls
