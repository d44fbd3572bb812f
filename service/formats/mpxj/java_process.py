"""Run as a script, with a format and a folder: the folder's file `plan` becomes `plan.xml`.

A Java machine takes over signals, does not survive a fork and cannot be stopped, so it has this process.
"""

import contextlib
import os
import sys
from pathlib import Path
from typing import Any

NO_JAVA, TOO_LARGE, UNREADABLE, PROTECTED = range(3, 7)
_HEAP_MIB = 1024
#: The heap, and room for the Java machine itself and for SQLite.
_MOST_MEMORY = 2 << 30


def _cap(seconds: int, most_bytes: int) -> None:
    """The cap on processor time holds even if the parent, which keeps the clock, is gone."""
    import resource

    caps = {"CORE": 0, "DATA": _MOST_MEMORY, "FSIZE": most_bytes, "CPU": 2 * seconds}
    for name, most in caps.items():
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(getattr(resource, f"RLIMIT_{name}"), (most, most))


def _java(name: str) -> Any:
    import jpype

    return jpype.JClass(name if name.startswith("java.") else f"org.mpxj.{name}")


def _readers(format: str) -> list[Any]:
    """One for the format that was recognised, as the library's own choice would also unpack archives."""
    if format != "mpx":
        names = {
            "mpp": "mpp.MPPReader",
            "pod": "projectlibre.ProjectLibreReader",
            "pp": "asta.AstaFileReader",
        }
        return [_java(names[format])()]
    # An MPX file does not say its language.
    readers = []
    for language in ("en", "de", "fr", "es", "it", "pt", "sv", "ru", "zh"):
        readers.append(_java("mpx.MPXReader")())
        readers[-1].setLocale(_java("java.util.Locale")(language))
    return readers


def _convert(format: str, folder: Path) -> int:
    import jpype

    causes = []
    for reader in _readers(format):
        try:
            if (project := reader.read(str(folder / "plan"))) is None:
                continue
            writer = _java("mspdi.MSPDIWriter")()
            writer.setWriteTimephasedData(True)
            writer.write(project, str(folder / "plan.xml"))
        except jpype.JException as error:
            causes.append(str(error.stacktrace()))
        else:
            return 0
    if any(word in cause for cause in causes for word in ("OutOfMemoryError", "File too large")):
        return TOO_LARGE
    return PROTECTED if any("password" in cause.lower() for cause in causes) else UNREADABLE


def main(format: str, folder: Path, seconds: int, most_bytes: int) -> int:
    import jpype
    import mpxj  # noqa: F401  Puts the library on the class path.

    if sys.platform != "win32":
        _cap(seconds, most_bytes)
    try:
        jpype.startJVM(
            f"-Xmx{_HEAP_MIB}m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:-UsePerfData",
            "-Djava.awt.headless=true",
            f"-Djava.io.tmpdir={folder}",
            # Times of day must not shift with this machine's summer time.
            "-Duser.timezone=UTC",
            "-Dlog4j2.statusLoggerLevel=OFF",
        )
    except (ValueError, OSError, RuntimeError):
        return NO_JAVA
    return _convert(format, folder)


if __name__ == "__main__":
    os._exit(main(sys.argv[1], Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4])))
