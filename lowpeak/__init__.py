"""Finds the cheapest resource capacities for a project, and a schedule that fits them.

    import lowpeak

    result = lowpeak.solve("site.xer", time_limit=5, pay="stay")
    print(result.status, result.cost.total, result.capacities)
    result.write("levelled.xer")

The names in `__all__` are public, and docs/python.md describes them. Every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lowpeak.library.client import Client
    from lowpeak.library.errors import InvalidInput, ServiceError
    from lowpeak.library.jobs import Batch, Job
    from lowpeak.library.price_sheets import write_price_sheet
    from lowpeak.library.projects import Project, read
    from lowpeak.library.questions import check, curve, level, solve
    from lowpeak.library.results import Check, Curve, Result
    from lowpeak.library.running import Progress

    __version__: str

__all__ = [
    "Batch",
    "Check",
    "Client",
    "Curve",
    "InvalidInput",
    "Job",
    "Progress",
    "Project",
    "Result",
    "ServiceError",
    "check",
    "curve",
    "level",
    "read",
    "solve",
    "write_price_sheet",
]

#: Every process of the service imports this package, so a name is loaded only when it is first used.
_MODULES = {
    "client": ("Client",),
    "errors": ("InvalidInput", "ServiceError"),
    "jobs": ("Batch", "Job"),
    "price_sheets": ("write_price_sheet",),
    "projects": ("Project", "read"),
    "questions": ("check", "curve", "level", "solve"),
    "results": ("Check", "Curve", "Result"),
    "running": ("Progress",),
}

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one of these.

    def __getattr__(name):
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.library.{module}"), name)
        raise AttributeError(f"lowpeak has no {name!r}. It has {', '.join(__all__)}.")

    def __dir__():
        return [*__all__, "__version__"]
