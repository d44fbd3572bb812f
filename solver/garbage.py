"""Keeps Python's collector of cycles out of work that it would only hold up."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collection_paused() -> Iterator[None]:
    """One collection among the objects of a large plan, a result or the compiler can take a second."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()
