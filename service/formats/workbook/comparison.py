"""A result beside what it is compared with: the planner's own dates, or else the earliest starts."""

from datetime import date
from functools import cache, partial

from lowpeak.service.formats.sheets.tables import Cell, date_in
from lowpeak.service.planning.references import References
from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names, resource_names
from lowpeak.service.project.timeline import Name
from lowpeak.service.results.comparison import LABELS
from lowpeak.service.results.dates import schedule_of
from lowpeak.service.results.lengths import periods_a_day
from lowpeak.service.results.records import Figures, Scheduled, ScheduledActivity


class Comparison:
    def __init__(self, project: Project, result: Scheduled) -> None:
        self.project, self.result, self.before = project, result, result["comparison"]
        reference = References(project).chosen
        self.before_schedule = schedule_of(reference.project, reference.audit.spans)
        self.label = LABELS[self.before["against"]]
        #: What lengths are counted in.
        self.unit = "working days" if project.calendar else "periods"
        self.resource_names, self.activity_names = resource_names(project), activity_names(project)
        self._periods_a_day = cache(partial(periods_a_day, project))

    def days(self, periods: int | None, calendar: Name = None) -> float | None:
        return None if periods is None else round(periods / self._periods_a_day(calendar), 2)

    def ends(self, entry: ScheduledActivity) -> list[Cell]:
        if entry.get("finish_date"):
            return [date_in(entry["start_date"]), date_in(entry["finish_date"])]
        return [entry["start"], entry["finish"]]

    def finish(self, figures: Figures) -> date | int:
        return date_in(figures.get("finish_date")) or figures["makespan"]
