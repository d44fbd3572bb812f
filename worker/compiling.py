"""Fills the cache with the kernels that a worker starts without, on the time that its jobs leave over."""

import hashlib
import os
import platform
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

from lowpeak import solver
from lowpeak.service.orphans import die_with_parent
from lowpeak.service.settings.logs import log, log_as_json
from lowpeak.solver.garbage import own_the_collector
from lowpeak.solver.kernels.cache import writable_cache

_LOWEST_PRIORITY = 19


def start_compiling() -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, "-P", "-m", "lowpeak.worker.compiling"])


def _stamp() -> Path:
    """It says that the cache is full, which would take seconds to find out by loading every kernel."""
    folder = Path(solver.__file__).parent
    setting = (folder, sys.version, version("numba"), os.environ.get("NUMBA_BOUNDSCHECK"), platform.node())
    sources = b"".join(path.read_bytes() for path in sorted(folder.rglob("*.py")))
    return writable_cache() / f"full-{hashlib.sha256(repr(setting).encode() + sources).hexdigest()[:16]}"


def _compile_the_rest() -> None:
    # Slow to import, so only once the priority is low.
    from lowpeak.solver.warming import warm_up, warm_up_simulation

    warm_up(placing=True)
    warm_up(uneven=True)
    warm_up_simulation()
    for uneven in (False, True):
        warm_up(["auto"], uneven=uneven, placing=True, modal=True)


def main() -> None:
    die_with_parent()
    os.nice(_LOWEST_PRIORITY)
    log_as_json()
    own_the_collector()
    began = time.monotonic()
    try:
        if not (stamp := _stamp()).exists():
            _compile_the_rest()
            stamp.touch()
    except Exception:
        log.exception("the kernels for hire, calendars and modes are left to the first job that needs them")
    else:
        log.info("the kernels for hire, calendars and modes were ready in %.1f s", time.monotonic() - began)


if __name__ == "__main__":
    main()
