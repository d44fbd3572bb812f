"""What the notebook of a Primavera activity says of its maximum lags, and of how it is held."""

from collections.abc import Iterable, Mapping
from html import escape

from lowpeak.service.formats.exporting.lag_notes import lag_notes
from lowpeak.service.formats.plans.holds import Marks
from lowpeak.service.formats.primavera.calendars import R
from lowpeak.service.formats.primavera.reader import PrimaveraFile
from lowpeak.service.project.model import Project
from lowpeak.service.project.phrases import printable

LAGS_TOPIC, HOLDS_TOPIC = "Maximum lags", "Levelling holds"


def notes_for(file: PrimaveraFile[R], project: Project, marks: Mapping[R, Marks]) -> dict[str, dict[R, str]]:
    """By topic and activity. An empty one takes out what an earlier writing left."""
    lags = lag_notes(project)
    by_topic = {
        LAGS_TOPIC: {
            row: _as_html(lags[name]) for row in marks if (name := file.tasks[row["task_id"]].id) in lags
        },
        HOLDS_TOPIC: {row: _as_html(each.sentences()) for row, each in marks.items()},
    }
    return {topic: notes for topic, notes in by_topic.items() if notes}


def _as_html(sentences: Iterable[str]) -> str:
    """In ASCII, which every code page has."""
    body = (
        escape(" ".join(printable(" ".join(sentences)).split())).encode("ascii", "xmlcharrefreplace").decode()
    )
    return f"<html><body>{body}</body></html>" if body else ""
