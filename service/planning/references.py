"""The schedules that need no search: the earliest starts, and the planner's own dates."""

from functools import cached_property

from lowpeak.service.planning.compilation import Compiled, compile_project
from lowpeak.service.planning.warm_start import initial_starts, planned_starts
from lowpeak.service.project.model import Project
from lowpeak.service.results.checker import Audit, audit
from lowpeak.service.results.comparison import Reference
from lowpeak.solver.model.timing import Timing, anchored_timing, relaxed_timing


class References:
    """Each is worked out once, when it is first asked for. Every activity is in its own mode."""

    def __init__(self, project: Project, compiled: Compiled | None = None) -> None:
        self.project = project.in_modes({})
        self.compiled = compiled or compile_project(self.project)

    @cached_property
    def relaxed(self) -> Timing:
        return relaxed_timing(self.compiled.problem)

    @cached_property
    def anchored(self) -> Timing:
        return anchored_timing(self.compiled.problem, self.relaxed)

    @cached_property
    def baseline(self) -> Audit:
        return audit(self.project, self.compiled.starts_by_id(self.anchored.earliest))

    @cached_property
    def planned(self) -> Audit:
        """An activity with no planned start goes as early as the others let it."""
        starts = initial_starts(self.compiled, self.relaxed, planned_starts(self.project), mends=False)
        return audit(self.project, self.compiled.starts_by_id(starts))

    @cached_property
    def chosen(self) -> Reference:
        """What results are set against. A pin is part of the question, so it moves nothing here."""
        if (unpinned := self.project.without_pins) is not self.project:
            return References(unpinned).chosen
        if self.project.has_plan:
            return Reference("plan", self.project, self.planned)
        return Reference("early-start", self.project, self.baseline)
