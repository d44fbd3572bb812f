"""Has large requests take turns. Each takes many times its size, and two are no quicker than one by one."""

import threading

from flask import g

from lowpeak.service.api.context import service
from lowpeak.service.api.problems import Problem
from lowpeak.service.store.plans import is_larger

LARGE_BYTES = 2**20
_PATIENCE_SECONDS = 30

_turn = threading.Lock()


def take_turn() -> None:
    """Until `end_turn`, or the end of the request."""
    if not g.get("has_turn") and not _turn.acquire(timeout=_PATIENCE_SECONDS):
        raise Problem(
            429, "The service is busy with other large requests.", {"Retry-After": "10"}, code="busy"
        )
    g.has_turn = True


def take_turn_for(job_id: str) -> None:
    """A small request may have to read a large job."""
    if is_larger(service().database, job_id, LARGE_BYTES):
        take_turn()


def end_turn(_: object = None) -> None:
    if g.pop("has_turn", False):
        _turn.release()
