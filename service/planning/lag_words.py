"""Names the maximum lags that stand in a schedule's way, each with the remedy of easing it."""

from collections.abc import Iterable, Iterator, Set

from lowpeak.service.planning.compilation import Compiled
from lowpeak.service.project.arithmetic import ceil_div
from lowpeak.service.project.cycles import spelt_cycle
from lowpeak.service.project.model import Project
from lowpeak.service.project.names import activity_names
from lowpeak.service.project.phrases import listed
from lowpeak.service.results.causes import Cause, Remedy
from lowpeak.service.results.lengths import length_text, max_lag_text
from lowpeak.solver.model.problem import Link
from lowpeak.solver.model.reason import TooTight

#: Of the lags that one cause offers to ease, and that it spells out.
_MOST_EASED, _MOST_SPELT = 20, 3


class LagWords:
    """It knows a maximum lag as the problem has it."""

    def __init__(self, project: Project, compiled: Compiled) -> None:
        self._project, self._compiled, self._names = project, compiled, activity_names(project)
        self._written = dict(zip(compiled.problem.max_lags, compiled.lagged_links, strict=True))

    def among(self, nodes: Set[int] | None = None) -> list[Link]:
        """By default, all."""
        return [lag for lag in self._written if nodes is None or {*lag[:2]} <= nodes]

    def remedies(self, lags: Iterable[Link]) -> Iterator[Remedy]:
        for successor, link in [self._written[lag] for lag in lags][:_MOST_EASED]:
            yield {"field": "max_lag", "id": successor, "predecessor": link.id, "type": link.type}

    def rules(self, lags: Iterable[Link]) -> str:
        texts = [max_lag_text(self._project, self._names, *self._written[lag]) for lag in lags]
        return listed(texts, "; ", most=_MOST_SPELT)

    def too_tight(self, fact: TooTight) -> Cause:
        lags = [link for link in reversed(fact.cycle) if link.is_maximum]
        ids = list(dict.fromkeys(self._compiled.owner_ids[link.predecessor] for link in fact.cycle))
        _, link = self._written[lags[0]]
        remedies = list(self.remedies(lags))
        excess, verdict = (
            ceil_div(fact.excess, self._project.timeline.ticks_a_period),
            "cannot all hold on their calendars",
        )
        if excess > 0:
            least = "at least " if self._compiled.problem.has_choices else ""
            verdict = f"are {least}{length_text(self._project, excess, link.calendar)} too tight"
            remedies[0]["to"] = (link.max_lag or 0) + excess
        cycle = spelt_cycle(self._names[name] for name in (*ids, ids[0]))
        return {
            "kind": "max_lag",
            "message": f"The links and maximum lags round {cycle} {verdict}: {self.rules(lags)}.",
            "activities": ids,
            "resources": [],
            "remedies": remedies,
        }
