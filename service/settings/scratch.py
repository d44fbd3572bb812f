"""The folder for temporary files."""

import os
import tempfile

_MEMORY = "/dev/shm"


def ensure_scratch_folder() -> None:
    """A container with a read-only root and no /tmp still has shared memory. Children inherit it."""
    try:
        tempfile.gettempdir()
    except FileNotFoundError:
        if os.access(_MEMORY, os.W_OK):
            os.environ["TMPDIR"] = tempfile.tempdir = _MEMORY
