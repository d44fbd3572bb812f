"""Where compiled kernels are kept."""

import os
import shutil
import stat
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs


@cache
def writable_cache() -> Path:
    """The usual folder or, where that is read-only, a copy of it among the temporary files."""
    usual = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("lowpeak"))
    with suppress(OSError):
        usual.mkdir(parents=True, exist_ok=True)
        if all(os.access(folder, os.W_OK) for folder in (usual, *usual.glob("*/"), *usual.glob("*/*/"))):
            return usual
    copy = _private_folder()
    for source in usual.glob("*/*/*.nb?"):
        with suppress(OSError):
            target = copy / source.relative_to(usual)
            target.parent.mkdir(parents=True, exist_ok=True)
            if not target.exists():
                shutil.copyfile(source, f"{target}.{os.getpid()}")
                Path(f"{target}.{os.getpid()}").replace(target)
    # Set for the processes that help to compile, too.
    os.environ["NUMBA_CACHE_DIR"] = str(copy)
    return copy


def _private_folder() -> Path:
    """The same each time if nobody else can write to it, as what it holds is run."""
    with suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"lowpeak-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return Path(tempfile.mkdtemp(prefix="lowpeak-kernels-"))
