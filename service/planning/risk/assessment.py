"""Works out once how sure each schedule of a project is, beside the one that they are set against."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from lowpeak.service.planning.compilation import Compiled, compile_project
from lowpeak.service.planning.references import References
from lowpeak.service.planning.risk.playing import Played
from lowpeak.service.planning.warm_start import initial_starts
from lowpeak.service.project.model import Project
from lowpeak.service.project.warnings import ProjectWarning
from lowpeak.service.results.records import Figures
from lowpeak.service.results.risk_records import Outlook, Risk
from lowpeak.service.results.risk_words import Former, risk_headline, risk_remarks
from lowpeak.service.results.tally import tally_of, unpriced_resources
from lowpeak.solver.model.network import ints
from lowpeak.solver.model.schedule import Schedule
from lowpeak.solver.model.timing import relaxed_timing
from lowpeak.solver.searches.common.options import Options
from lowpeak.solver.simulation.sizes import reported_sample

#: A curve's points share the runs of this many schedules.
_SCHEDULES_A_CURVE = 4


class Assessor:
    """All of its schedules meet the same luck."""

    def __init__(
        self,
        references: References,
        options: Options,
        warnings: Iterable[ProjectWarning],
        *,
        is_curve: bool = False,
    ) -> None:
        self._project, self._references, self._is_curve = references.project, references, is_curve
        self._unpriced = unpriced_resources(self._project, warnings)
        size = len(self._project.work) * (max(1, options.points // _SCHEDULES_A_CURVE) if is_curve else 1)
        self._sample = reported_sample(options.seed, size, options.runs)
        self._threads = min(options.threads, options.cores)

    @cached_property
    def _compared(self) -> Played:
        chosen = self._references.chosen
        starts = {activity.id: chosen.audit.spans[activity.id].start for activity in chosen.project.work}
        return self._played_from(chosen.project, starts)

    @property
    def compared(self) -> Outlook:
        return self._compared.outlook

    def of_the_comparison(self, figures: Figures) -> Risk:
        return self._worded(self._project, self._compared, figures, None)

    def of(self, project: Project, compiled: Compiled, schedule: Schedule, figures: Figures) -> Risk:
        """`project` is in the schedule's modes."""
        played = Played(project, compiled, schedule, self._sample, self._threads)
        return self._worded(project, played, figures, Former(self._references.chosen.against, self.compared))

    def of_starts(self, project: Project, starts: Mapping[str, int], figures: Figures) -> Risk:
        """They may break rules, which the play-out then keeps."""
        former = Former(self._references.chosen.against, self.compared)
        return self._worded(project, self._played_from(project, starts), figures, former)

    def _played_from(self, project: Project, starts: Mapping[str, int]) -> Played:
        if project is self._project:
            compiled, timing = self._references.compiled, self._references.relaxed
        else:
            compiled = compile_project(project)
            timing = relaxed_timing(compiled.problem)
        schedule = Schedule(ints(initial_starts(compiled, timing, starts, mends=False)))
        return Played(project, compiled, schedule, self._sample, self._threads)

    def _worded(self, project: Project, played: Played, figures: Figures, former: Former | None) -> Risk:
        risk = played.risk(with_extra_units=not self._is_curve)
        units = tally_of(project, self._unpriced, figures)["units"]
        risk["headline"] = risk_headline(project, risk)
        risk["remarks"] = risk_remarks(project, risk, former, self._unpriced, units)
        return risk
