"""What a result changes in the schedule that it started from, and what that saves."""

from dataclasses import dataclass
from functools import cached_property

from lowpeak.service.project.former import Former
from lowpeak.service.project.model import Project
from lowpeak.service.project.money import difference
from lowpeak.service.results.checker import Audit
from lowpeak.service.results.dates import date_of
from lowpeak.service.results.figures import planned_of
from lowpeak.service.results.lengths import length_text
from lowpeak.service.results.records import Found, Moved, Planned, Since
from lowpeak.service.results.tally import crews_text, money_text, saved_between, tally_of, unpriced_resources


@dataclass(frozen=True)
class Replanning:
    #: In the former modes.
    project: Project
    former: Former
    #: Of the former schedule, moved only as far as links and dates require.
    kept: Audit

    @cached_property
    def _kept(self) -> Planned:
        return planned_of(self.project, self.kept)

    def of(self, found: Found, audited: Audit) -> Since:
        project, former, period_of = self.project, self.former, self.project.timeline.period_of
        free = [a.id for a in project.work if a.id in former.starts and a.own_start is None]
        moves = [
            self._move(n, audited.spans[n].start) for n in free if audited.spans[n].start != former.starts[n]
        ]
        moves.sort(key=lambda move: -abs(move["later"]))
        modes = {entry["id"]: entry.get("mode") for entry in found["schedule"]}
        changed_modes = [name for name, mode in former.modes.items() if modes[name] != mode]
        later = found["makespan"] - period_of(max(former.finishes.values())) if former.finishes else None
        sentences = (self._what_moves(moves, len(changed_modes)), self._finish(later), self._gain(found))
        return {
            "moves": moves,
            "mean_move": round(sum(abs(move["later"]) for move in moves) / max(1, len(free)), 4),
            "changed_modes": changed_modes,
            "added": [activity.id for activity in project.work if activity.id not in former.starts],
            "later": later,
            "kept": self._kept,
            "saving": difference(self._kept["cost"]["total"], found["cost"]["total"]),
            "message": " ".join(filter(None, sentences)),
        }

    def _move(self, name: str, start: int) -> Moved:
        was, period_of = self.former.starts[name], self.project.timeline.period_of
        move: Moved = {"id": name, "later": period_of(start) - period_of(was), "was": period_of(was)}
        if self.project.calendar is not None:
            move["was_date"] = date_of(self.project, was, is_finish=False)
        return move

    def _what_moves(self, moves: list[Moved], changed_modes: int) -> str:
        modes = f" {changed_modes:,} {'is' if changed_modes == 1 else 'are'} done another way." * bool(
            changed_modes
        )
        if not moves:
            return f"Nothing has moved since the earlier schedule.{modes}"
        subject = "1 activity has" if len(moves) == 1 else f"{len(moves):,} activities have"
        length = length_text(self.project, max(1, abs(moves[0]["later"])))
        return f"{subject} moved since the earlier schedule, by {'up to ' * (len(moves) > 1)}{length}.{modes}"

    def _finish(self, later: int | None) -> str | None:
        if not later:
            return None if later is None else "The finish is the same."
        return f"The finish is {length_text(self.project, abs(later))} {'later' if later > 0 else 'sooner'}."

    def _gain(self, found: Found) -> str | None:
        if broken := self._kept["broken_rules"]:
            return f"The earlier dates could not be kept. {broken[0]['message']}"
        unpriced = unpriced_resources(self.project, found["warnings"])
        saved = saved_between(*(tally_of(self.project, unpriced, each) for each in (self._kept, found)))
        gains = [money_text(money)] if (money := saved["money"]) and money > 0 else []
        gains += [crews_text(saved["units"])] if saved["units"] > 0 else []
        if not gains or self._kept["cost"]["total"] <= found["cost"]["total"]:
            return None
        return f"That saves {' and '.join(gains)}, against moving only what links and dates force."
