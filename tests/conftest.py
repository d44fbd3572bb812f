import logging
import os
import subprocess
import sys
from pathlib import Path

import pytest


def pytest_xdist_setupnodes():
    """Compiles the kernels once, or each test process would."""
    calls = ("warm_up(uneven=True, modal=True)", "warm_up(placing=True, modal=True); warm_up_simulation()")
    scripts = (f"from lowpeak.solver.warming import *; {call}" for call in calls)
    running = [subprocess.Popen([sys.executable, "-c", script]) for script in scripts]
    assert [process.wait() for process in running] == [0, 0]


@pytest.fixture(scope="session")
def public_data():
    """The folder that holds the public `instances/` and `plans/`."""
    folder = os.environ.get("LOWPEAK_PUBLIC_DATA")
    if not folder:
        pytest.skip("LOWPEAK_PUBLIC_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def _solver_log(tmp_path_factory):
    """A file, so that it also hears from a search in a forked process."""
    path = tmp_path_factory.mktemp("solver") / "errors.log"
    handler = logging.FileHandler(path)
    handler.setLevel(logging.ERROR)
    logging.getLogger("lowpeak.solver").addHandler(handler)
    with path.open() as reader:
        yield reader
    handler.close()


@pytest.fixture(autouse=True)
def false_claims(_solver_log):
    """The product forgives a false claim, and no test does, unless it calls this to take the log's lines."""
    yield _solver_log.readlines
    assert not _solver_log.readlines()
