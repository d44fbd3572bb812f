"""Works out once all that a result's readers show of its worth: its saving, its proof and the remarks."""

from collections.abc import Iterator

from lowpeak.service.project.model import Project
from lowpeak.service.project.money import difference
from lowpeak.service.results import comparison, remarks
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.comparison import Reference
from lowpeak.service.results.mode_changes import mode_changes
from lowpeak.service.results.needs import greatest_needs
from lowpeak.service.results.opened_links import OpenedLinks
from lowpeak.service.results.proof import proof_of
from lowpeak.service.results.records import Appraisal, Comparison, Found, ModeChanges, Tally, WithOutlook
from lowpeak.service.results.risk_records import Remark
from lowpeak.service.results.tally import saved_between, tally_of, unpriced_resources


class Appraiser:
    """For the schedules of one project."""

    def __init__(self, project: Project, reference: Reference) -> None:
        self._project, self._reference = project, reference
        self._compared, self._needs = reference.compared(), greatest_needs(project)
        self._opened = OpenedLinks(project, reference.audit)

    def of(self, found: Found, audited: Audit, outlook: WithOutlook, *, is_point: bool) -> Appraisal:
        """`outlook` is that of the schedule that it is compared with."""
        project = self._project.as_in(found["schedule"])
        changes: ModeChanges = {"mode_changes": mode_changes(project, audited)} if project.has_modes else {}
        unpriced = unpriced_resources(project, found["warnings"])
        tally = tally_of(project, unpriced, found)
        short = (breach.subject for breach in audited.breaches if breach.rule in ("max", "available"))
        overloaded = list(dict.fromkeys(short))
        compared = self._comparison(found, audited, unpriced, outlook, is_overloaded=bool(overloaded))
        return {
            "tally": tally,
            "unpriced": unpriced,
            "comparison": compared,
            "proof": proof_of(project, found, tally, is_point=is_point),
            "remarks": list(self._remarks(found, compared, unpriced, tally, is_point=is_point)),
            **changes,
            "opened_links": self._opened.of(audited),
            "overloaded": overloaded,
            "is_point": is_point,
            "past_deadline": project.deadline is not None and audited.end > project.deadline,
        }

    def _comparison(
        self, found: Found, audited: Audit, unpriced: list[str], outlook: WithOutlook, *, is_overloaded: bool
    ) -> Comparison:
        compared, former = self._compared, self._reference.audit
        before, now = (tally_of(self._project, unpriced, figures) for figures in (compared, found))
        saved, shift = saved_between(before, now), comparison.shift_text(self._project, former, audited)
        if "makespan_bound" in found:
            headline = comparison.level_headline(self._project, found)
            message = comparison.level_message(compared, shift, is_overloaded=is_overloaded)
        else:
            headline = comparison.saving_headline(saved, is_untried=remarks.is_untried(found))
            message = comparison.saving_message(compared["against"], before, now)
        return {
            **compared,
            "tally": before,
            "saving": difference(compared["cost"]["total"], found["cost"]["total"]),
            "saved": saved,
            "share": comparison.share_saved(before, saved),
            "later": found["makespan"] - compared["makespan"],
            "resources": comparison.resource_savings(former, audited),
            "headline": headline,
            "message": message,
            "shift": shift,
            **outlook,
        }

    def _remarks(
        self, found: Found, compared: Comparison, unpriced: list[str], tally: Tally, *, is_point: bool
    ) -> Iterator[Remark]:
        yield from remarks.on_the_search(found, compared, is_point=is_point)
        if "makespan_bound" not in found:
            yield from remarks.on_the_prices(self._project, unpriced, tally)
            yield from remarks.on_the_budget(self._project, tally)
        yield from remarks.on_lone_demands(self._project, self._needs, compared)
