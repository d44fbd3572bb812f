"""Writes new starts into the XER file that a plan came from, and leaves every other byte alone."""

from collections.abc import Iterable

from lowpeak.service.formats.decoding.text import wide_encoding
from lowpeak.service.formats.exporting.placement import Placement
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.primavera.changes import changes_for
from lowpeak.service.formats.primavera.notes import notes_for
from lowpeak.service.formats.xer.notebook import write_notes
from lowpeak.service.formats.xer.reader import read_xer
from lowpeak.service.formats.xer.tables import XerRow, lines_of


def rewrite_xer(
    source: bytes,
    text: str,
    project_id: str | None,
    placement: Placement,
) -> bytes:
    file = read_xer(text, project_id, ImportWarnings())
    changes = changes_for(file, placement)
    # Latin-1 gives back any byte, so names survive even a wrong guess at their code page.
    encoding = wide_encoding(source) or "latin-1"
    lines = lines_of(source.decode(encoding))
    _apply(lines, changes.activities, every_row=file.tables["TASK"])
    _apply(lines, changes.assignments)
    for link in changes.dropped_links:
        lines[link.line - 1] = ""
    if changes.links:
        _add_links(lines, file.tables["TASKPRED"], changes.links)
    for topic, notes in notes_for(file, placement.project, changes.marks).items():
        write_notes(lines, topic, notes)
    return "".join(lines).encode(encoding)


def _add_links(lines: list[str], table: list[XerRow], pairs: list[tuple[XerRow, XerRow]]) -> None:
    last, ending = table[-1], lines[0][len(lines[0].rstrip("\r\n")) :]
    first_key = 1 + max(int(row.number("task_pred_id")) for row in table)
    lines[last.line - 1] = lines[last.line - 1] and lines[last.line - 1].rstrip("\r\n") + ending
    for key, (task, before) in enumerate(pairs, first_key):
        cells = {"%f": "%R", "task_pred_id": str(key), "pred_type": "PR_FS", "lag_hr_cnt": "0"}
        cells |= {
            prefix + name: row[name]
            for prefix, row in (("", task), ("pred_", before))
            for name in ("task_id", "proj_id")
        }
        lines[last.line - 1] += "\t".join(cells.get(name, "") for name in last.columns) + ending


def _apply(lines: list[str], changes: dict[XerRow, dict[str, str]], every_row: Iterable[XerRow] = ()) -> None:
    """Where a table lacks a column, `every_row` of it gains one."""
    added = list(dict.fromkeys(name for row, cells in changes.items() for name in cells if not row.has(name)))
    headers: set[int] = set()
    for row in every_row if added else changes:
        columns = row.columns | {
            name: row.width + place for place, name in enumerate(added) if not row.has(name)
        }
        if added and row.header_line not in headers:
            headers.add(row.header_line)
            _set(lines, row.header_line, {columns[name]: name for name in added})
        _set(lines, row.line, {columns[name]: "" for name in added if not row.has(name)})
        _set(lines, row.line, {columns[name]: value for name, value in changes.get(row, {}).items()})


def _set(lines: list[str], number: int, values: dict[int, str]) -> None:
    line = lines[number - 1]
    body = line.rstrip("\r\n")
    cells = body.split("\t")
    for index, value in values.items():
        cells += [""] * (index + 1 - len(cells))
        cells[index] = value
    lines[number - 1] = "\t".join(cells) + line[len(body) :]
