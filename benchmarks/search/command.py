"""Runs `lowpeak solve` as a user would, and measures all of it."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any


def solved_by_command(path: Path, *flags: str) -> tuple[Any, str]:
    """The result, and its time and the memory of its largest process in words."""
    command = [sys.executable, "-m", "lowpeak", "solve", str(path), "--threads=2", "--json", *flags]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, f"{time.perf_counter() - began:.1f} s in all; {usage.ru_maxrss / 1024:.0f} MB"
