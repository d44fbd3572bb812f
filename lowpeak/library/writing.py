"""Writes an answer in the format that a file's name asks for."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from lowpeak.library.errors import public_errors, refusal
from lowpeak.library.keywords import READING
from lowpeak.library.projects import Origin
from lowpeak.library.values import usual_decimals
from lowpeak.service.formats.options import ORDERS, Order
from lowpeak.service.intake import Accepted
from lowpeak.service.project import exact_json
from lowpeak.service.results.records import Answer

FORMATS = {".json": "json", ".csv": "csv", ".xlsx": "xlsx", ".xml": "mspdi", ".xer": "xer"}
PAGES = (".html", ".htm")
_PLANNERS_FORMATS = ("mspdi", "pmxml", "xer")


@dataclass(frozen=True)
class Solved:
    """What an answer is about."""

    accepted: Accepted
    origin: Origin
    is_stopped: bool = False
    #: Its place, if it is a point of a curve.
    point: int | None = None
    #: Where only a service has the planner's file: gets it, by format, order and point.
    download: Callable[[str, Order, int | None], bytes] | None = None


def refuse_unwritable(path: Path, suffixes: Collection[str], origin: Origin) -> None:
    if problem := _problem(path, suffixes, origin):
        raise refusal("", problem)


def _problem(path: Path, suffixes: Collection[str], origin: Origin) -> str | None:
    suffix = path.suffix.lower()
    if suffix not in suffixes:
        return f"The name sets the format, so it must end in {' or '.join(suffixes)}."
    if suffix == ".xer" and origin.format == "xer" and origin.is_reworked:
        return (
            "The plan's file lacks this progress or work, so the dates would not hold in it. "
            "Write .xml, which Primavera imports as a new project."
        )
    if suffix == ".xer" and origin.format != "xer":
        return "Only a plan that came as XER can be written as XER. Primavera also imports .xml."
    if path.exists() and origin.path and origin.path.exists() and path.samefile(origin.path):
        return "This is the plan that is being read. Choose another name, so that it is not lost."
    if not path.parent.is_dir():
        return f"There is no folder {path.parent}."
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        return "It cannot be written."
    return None


def write_answer(
    path: Path, answer: Answer, solved: Solved, order: Order = "constraints", *, prices: bool = True
) -> list[str]:
    """Returns what had to change for the format's sake."""
    suffix = path.suffix.lower()
    if order not in ORDERS:
        raise refusal("/order", f"Must be one of: {', '.join(ORDERS)}.")
    if not prices and suffix not in PAGES:
        raise refusal("/prices", "Only the .html report can be written without prices.")
    with public_errors(), usual_decimals():
        content, notes = _content(suffix, answer, solved, order, prices)
    path.write_bytes(content)
    return list(notes)


def json_file(document: object) -> bytes:
    return (exact_json.dumps(document, indent=2) + "\n").encode()


def _content(
    suffix: str, answer: Answer, solved: Solved, order: Order, prices: bool
) -> tuple[bytes, Sequence[str]]:
    # The writers are imported late, as they are slow to load.
    accepted, origin = solved.accepted, solved.origin
    if suffix == ".json":
        return json_file(answer), ()
    if suffix in PAGES:
        from lowpeak.service.web.report import render_report

        report = render_report(accepted.document, answer, prices=prices)
        return report.encode(), ()
    is_primaveras = suffix == ".xml" and origin.format == "pmxml" and not origin.is_reworked
    format = "pmxml" if is_primaveras else FORMATS[suffix]
    if solved.download and format in _PLANNERS_FORMATS and answer.get("schedule"):
        return solved.download(format, order, solved.point), ()
    from lowpeak.service.formats.writing import write_result

    options = READING.load(origin.reading)
    export = write_result(format, accepted.project, answer, origin.source, options=options, order=order)
    return export.data, export.notes
