"""Fills the cache with the kernels that a worker starts without, on the time that its jobs leave over."""

import os
import subprocess
import sys
import time

from lowpeak.service.orphans import die_with_parent
from lowpeak.service.settings.logs import log, log_as_json
from lowpeak.solver.garbage import own_the_collector

_LOWEST_PRIORITY = 19


def start_compiling() -> subprocess.Popen[bytes]:
    return subprocess.Popen([sys.executable, "-P", "-m", "lowpeak.worker.compiling"])


def main() -> None:
    die_with_parent()
    os.nice(_LOWEST_PRIORITY)
    log_as_json()
    own_the_collector()
    began = time.monotonic()
    try:
        from lowpeak.solver.warming import (  # Slow to import, so only once the priority is low.
            warm_up,
            warm_up_simulation,
        )

        warm_up(placing=True)
        warm_up(uneven=True)
        warm_up_simulation()
        for uneven in (False, True):
            warm_up(["auto"], uneven=uneven, placing=True, modal=True)
    except Exception:
        log.exception("the kernels for hire, calendars and modes are left to the first job that needs them")
    else:
        log.info("the kernels for hire, calendars and modes were ready in %.1f s", time.monotonic() - began)


if __name__ == "__main__":
    main()
