"""Gathers the warnings of an import."""

from collections.abc import Iterable

from service.project.phrases import listed, printable
from service.project.warnings import ProjectWarning, WarningCode, warning


class ImportWarnings:
    """One cause gives one warning however many activities it touches."""

    def __init__(self) -> None:
        self._causes: dict[tuple[WarningCode, str], tuple[dict[str, None], dict[str, None]]] = {}

    def add(self, code: WarningCode, message: str, activities: Iterable[str] = (), *, item: str = "") -> None:
        """The message goes on to list the items, or else the activities."""
        named, items = self._causes.setdefault((code, message), ({}, {}))
        named.update(dict.fromkeys(activities))
        if item:
            items[item] = None

    def gathered(self) -> list[ProjectWarning]:
        found = []
        for (code, message), (named, items) in self._causes.items():
            text = f"{message}: {listed(items or named)}." if items or named else f"{message}."
            found.append(warning(code, printable(text), named))
        return found
