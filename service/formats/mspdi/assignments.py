"""When, within its task, an MS Project assignment holds how many units."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from lowpeak.service.formats.decoding.markup import Record
from lowpeak.service.formats.mspdi.elements import REMAINING_WORK, minutes_in, money_in
from lowpeak.service.formats.plans.assignments import agree
from lowpeak.service.formats.plans.plan import Assignment, Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.plans.worktime import WorkTime

FIELDS_READ = """TaskUID ResourceUID Units PeakUnits Delay LevelingDelay WorkContour Start Finish
    ActualFinish Work RemainingWork OvertimeWork RemainingOvertimeWork CostRateTable Cost RemainingCost
    TimephasedData""".split()  # noqa: SIM905


class _Piece(NamedTuple):
    offset: Decimal
    minutes: int
    work: Decimal


@dataclass
class Assigned:
    record: Record
    task: Task
    #: What its place in the task is counted on.
    calendar: WorkTime
    #: When its resource really works. This is less than `calendar` where a task's duration is fixed.
    works_on: WorkTime
    #: What its project means by a day of work.
    day_minutes: int
    #: Its timephased work, where that is not one even stretch.
    pieces: list[_Piece] = field(default_factory=list)
    #: Its id in the plan. None for a placeholder.
    resource: str | None = None
    is_material: bool = False

    @property
    def leveling_delay(self) -> Decimal:
        return self.record.number("LevelingDelay") / 10

    @property
    def cost_left(self) -> Decimal:
        is_begun = self.task.progress == "started" and self.record["RemainingCost"]
        name = "RemainingCost" if is_begun or not self.record["Cost"] else "Cost"
        return max(Decimal(0), money_in(self.record, name))

    def read_pieces(self) -> None:
        """A split makes its task longer than its duration."""
        since = self.task.resume if self.task.is_resumed else self.task.start
        pieces, is_split, last_end = [], False, None
        for spread in self.record.each("TimephasedData") if since else ():
            if spread["Type"] != REMAINING_WORK or not (
                work := minutes_in(spread, "Value", self.day_minutes)
            ):
                continue
            begin, end = spread.moment("Start"), spread.moment("Finish")
            if not (since and begin and end and work > 0 and self.calendar.between(begin, end) > 0):
                return
            is_split |= last_end is not None and self.works_on.between(last_end, begin) > 0
            offset = self.calendar.between(since, begin) - self.leveling_delay
            pieces.append(_Piece(offset, self.calendar.between(begin, end), work))
            last_end = end
        if pieces and self._is_whole(pieces) and (is_split or self.record.number("WorkContour")):
            self.pieces = pieces
            if is_split:
                self.task.minutes_left = max(self.task.minutes_left, pieces[-1].offset + pieces[-1].minutes)

    def _is_whole(self, pieces: list[_Piece]) -> bool:
        """A task with no resource has its splits on a placeholder, whose work means nothing."""
        stated = self._work(remaining=True)
        if not stated or self.record.number("ResourceUID") < 0:
            return True
        return agree(sum((piece.work for piece in pieces), Decimal(0)), stated)

    def held(self, resource: str, warnings: ImportWarnings) -> list[Assignment]:
        record, task = self.record, self.task
        has_ended = record.moment("ActualFinish") or (record["RemainingWork"] and self._minutes("Work"))
        if task.progress == "started" and has_ended and not self._minutes("RemainingWork"):
            return []
        if self.pieces:
            return [
                Assignment(resource, work / minutes, offset, Decimal(minutes))
                for offset, minutes, work in self.pieces
            ]
        even = self._even(resource)
        if record.number("WorkContour"):
            message = "Contours with no timephased work to follow hold their peak units throughout"
            warnings.add("uneven-assignment", message, [task.id])
            even = even._replace(units=max(even.units, record.number("PeakUnits") or record.number("Units")))
        return [even]

    def _work(self, *, remaining: bool) -> Decimal:
        """Overtime adds no units."""
        prefix = "Remaining" if remaining and self.record["RemainingWork"] else ""
        return self._minutes(f"{prefix}Work") - self._minutes(f"{prefix}OvertimeWork")

    def _minutes(self, name: str) -> Decimal:
        return max(Decimal(0), minutes_in(self.record, name, self.day_minutes))

    def _even(self, resource: str) -> Assignment:
        """Units are only what was first asked for. The work over its dates overrules them."""
        record, task = self.record, self.task
        units, length = record.number("Units", default=1), task.minutes_left
        work = (
            self._work(remaining=task.is_resumed)
            if not task.is_resumed or record["RemainingWork"]
            else Decimal(0)
        )
        offset = max(Decimal(0), record.number("Delay") / 10 - (task.minutes - length))
        offset = offset if offset < length else Decimal(0)
        minutes = room = length - offset
        if work <= 0 or room <= 0 or agree(work, units * room):
            return Assignment(resource, units, offset)
        worked = minutes = min(room, work / units) if units > 0 else room
        if dates := self._dates():
            minutes = min(room, Decimal(self.calendar.between(*dates)))
            worked = min(room, Decimal(self.works_on.between(*dates)))
        units = units if agree(work, units * worked) else work / worked
        return Assignment(resource, units, offset, minutes if minutes < room else None)

    def _dates(self) -> tuple[datetime, datetime] | None:
        begin, end = self.record.moment("Start"), self.record.moment("Finish")
        if begin and self.task.is_resumed and self.task.resume:
            begin = max(begin, self.task.resume)
        return (begin, end) if begin and end and self.works_on.between(begin, end) > 0 else None
