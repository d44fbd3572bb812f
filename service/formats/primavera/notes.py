"""What the notebook of a Primavera activity says of its maximum lags."""

from html import escape

from lowpeak.service.formats.exporting.lag_notes import lag_notes
from lowpeak.service.formats.primavera.calendars import R
from lowpeak.service.formats.primavera.reader import PrimaveraFile
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import printable

TOPIC = "Maximum lags"


def notes_for(file: PrimaveraFile[R], project: Project) -> dict[R, str]:
    """By the row of each activity that has one."""
    notes = lag_notes(project)
    names = ((row, file.tasks[row["task_id"]].id) for row in file.rows if row["task_id"] in file.tasks)
    return {row: _as_html(" ".join(notes[name])) for row, name in names if name in notes}


def _as_html(text: str) -> str:
    """In ASCII, which every code page has."""
    body = escape(" ".join(printable(text).split())).encode("ascii", "xmlcharrefreplace").decode()
    return f"<html><body>{body}</body></html>"
