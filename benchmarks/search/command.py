"""Runs `lowpeak solve` as a user would, and measures all of it."""

import json
import resource
import subprocess
import sys
import time
from pathlib import Path
from typing import Any


def solved_by_command(path: Path, *flags: str) -> tuple[Any, str]:
    """The result, and its time and the memory of its largest process in words.

    Linux counts a parent's memory in its child's peak, so a small process stands between the two.
    """
    command = [sys.executable, "-m", "lowpeak", "solve", str(path), "--threads=2", "--json", *flags]
    output = subprocess.check_output([sys.executable, "-P", __file__, *command], text=True)
    result, spent = output.rstrip().rsplit("\n", 1)
    return json.loads(result), spent


def main() -> None:
    began = time.perf_counter()
    subprocess.run(sys.argv[1:], check=False)
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"\n{time.perf_counter() - began:.1f} s in all; {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
