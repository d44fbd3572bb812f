"""`Prefer: wait=N`, of RFC 7240."""

import re
import selectors
import socket
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from flask import request

from lowpeak.service.api.access import client_id
from lowpeak.service.api.context import service
from lowpeak.service.api.openapi import header
from lowpeak.service.store.database import Database

MAX_WAIT_SECONDS = 60
#: In one process, whose other threads thus stay free for requests that do not wait.
MOST_WAITERS = 96

PREFER = header("Prefer", f"`wait=N` answers when it ends, or after N seconds, at most {MAX_WAIT_SECONDS}.")

_waiters: Counter[int] = Counter()
_counting = threading.Lock()


def wait_if_preferred(has_ended: Callable[[Database, str], bool], subject_id: str) -> int:
    """Waits for a job or a batch to end. Returns the wait that was granted: 0 if too many are waiting."""
    wanted = re.search(
        r'(?:^|,)\s*wait\s*=\s*"?([0-9]{1,9})', request.headers.get("Prefer", ""), re.IGNORECASE
    )
    if not (seconds := min(int(wanted[1]), MAX_WAIT_SECONDS) if wanted else 0):
        return 0
    with _slot(client_id()) as is_granted:
        deadline, pause = time.monotonic() + seconds, 0.01
        while is_granted and time.monotonic() < deadline and not service().shutting_down():
            if has_ended(service().database, subject_id) or _has_left():
                break
            time.sleep(pause)
            pause = min(pause * 1.3, 0.2)
    return seconds if is_granted else 0


@contextmanager
def _slot(client: int) -> Iterator[bool]:
    """A key never holds more than it leaves free, so there is always room for another."""
    with _counting:
        is_granted = _waiters[client] < MOST_WAITERS - _waiters.total()
        if is_granted:
            _waiters[client] += 1
    try:
        yield is_granted
    finally:
        if is_granted:
            with _counting:
                _waiters[client] -= 1


def _has_left() -> bool:
    if (caller := request.environ.get("gunicorn.socket")) is None:
        return False
    try:
        with selectors.DefaultSelector() as selector:
            selector.register(caller, selectors.EVENT_READ)
            return bool(selector.select(0)) and not caller.recv(1, socket.MSG_PEEK)
    except OSError:
        return True
