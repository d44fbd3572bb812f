"""Loads kernels that are compiled already, and no others."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from numba.core import event

from lowpeak.solver.garbage import collection_paused


class _NotCompiled(Exception):
    pass


class _Refusal(event.Listener):  # type: ignore[misc]
    def on_start(self, _: event.Event) -> None:
        raise _NotCompiled

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def unless_it_compiles() -> Iterator[None]:
    """Leaves the block at the first kernel that is not in the cache."""
    with collection_paused(), suppress(_NotCompiled), event.install_listener("numba:compile", _Refusal()):
        yield
