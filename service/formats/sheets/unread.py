"""Warns of the columns that were left out, though they seem to bear on dates, progress or resources."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import islice

from lowpeak.service.formats.plans.plan import Task
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.sheets.cell_words import STATUSES, yes_or_no
from lowpeak.service.formats.sheets.dates import could_be_date, is_date, is_no_date
from lowpeak.service.formats.sheets.demand_columns import names_a_trade
from lowpeak.service.formats.sheets.header_units import length_unit, measures_something
from lowpeak.service.formats.sheets.header_words import PLAN_COLUMNS
from lowpeak.service.formats.sheets.headers import words_in
from lowpeak.service.formats.sheets.links import Links
from lowpeak.service.formats.sheets.numbers import AN_HOUR, Numbers, is_length, is_numeric
from lowpeak.service.formats.sheets.progress import ACTUAL_COLUMNS
from lowpeak.service.formats.sheets.table import BadCell, Table, letters_of
from lowpeak.service.formats.sheets.words import folded, vocabulary

#: For each thing that a column may seem to hold: how the user can have it read, and a role to give it.
_WAYS_OUT = {
    "links": ("head it Predecessors, or say that it holds those", "predecessors"),
    "lags": ("head it Lag, or say that it holds that", "lag"),
    "dates": ("head it Start, Not before or Finish by, or say which it holds", "not_before"),
    "constraints": (
        "head the types Constraint Type and the dates Constraint Date, or say which it holds",
        "constraint_type",
    ),
    "calendars": (
        "open the tool's own file instead, as a sheet has one calendar; or say that it is not to be used",
        "ignore",
    ),
    "progress": ("head it % Complete, or say that it holds that", "complete"),
    "resources": (
        "say whether it holds names of resources, how many of each, or the units of a resource of its own",
        "resources",
    ),
    "hours of work": (
        "write the units that they come to, as in Crew[3]; or say that it is not to be used",
        "ignore",
    ),
}
#: Words of a header, under what they suggest. A `record` is history, or is worked out from other columns.
_HINTS = vocabulary(
    {
        "record": "note, comment, remark, description, cost, price, rate, budget, value, amount, created, "
        "creation, modified, updated, update, edited, added, viewed, changed, logged, entered, reported, "
        "response, log, stop, suspend, resume, revision, rev, timestamp, invoice, invoiced, payment, paid, "
        "baseline, bl, bl1, bl2, bl3, late, early, variance, float, slack, enabled, checklist, category, "
        "email, phone, erstellt, geändert, creado, creada, créé, criado, spätester, spätestes, frühester, "
        "frühestes, tardío, temprano, tard, tôt, previsto",
        "links": "follow, following, behind, after, before, depend, needs, requires, blocked, blocker, "
        "waits, previous, prior, next, link, logic",
        "lags": "lag, lead, delay, wait, waiting, cure, curing, overlap",
        "constraints": "constraint, restricción, einschränkungsart, contrainte, restrição, vincolo",
        "calendars": "calendar, calendario, kalender, calendrier, workweek",
        "progress": "progress, complete, completed, completion, done, finished, started, status",
        "resources": "resource, allocation, allocated, bricklayer, carpenter, digger, driver, electrician, "
        "excavator, fitter, helper, mason, operator, painter, plasterer, plumber, roofer, scaffolder, "
        "truck, welder",
    }
)
_SAMPLE, _LONGEST_CELL = 200, 300
#: Hours that differ by this factor are no mere rounding.
_FAR = Decimal("1.5")
_NOTHING = re.compile(r"0(?:[.,]0*)? ?\D{0,12}")
_USUAL_WEEK = vocabulary({"8": "hours per day, hours/day, hrs/day", "5": "days per week, days/week"})
_UNUSUAL_CALENDAR = re.compile(r"(?i)(?<!\d)(?:4|6|7|24)(?!\d)|six|seven|night|weekend")


class Leftovers:
    """Judges whether an unread column would add anything to what was read."""

    def __init__(self, table: Table, tasks: Sequence[Task], links: Links, numbers: Numbers) -> None:
        self._table, self._tasks, self._links, self._numbers = table, tasks, links, numbers
        self._linked = {name for task in tasks for link in task.links for name in (task.id, link.predecessor)}
        self._summaries = {task.parent for task in tasks}
        self._has_resources = any(task.assignments for task in tasks)
        self._has_progress = any(task.progress != "unstarted" for task in tasks) or any(
            table.filled("complete", "status")
        )
        self._meanings = {
            column: meaning
            for roles in (table.stand_ins, table.headed(PLAN_COLUMNS))
            for meaning, columns in roles.items()
            for column in columns
        }

    def warn(self, columns: Iterable[int], warnings: ImportWarnings) -> set[int]:
        """Returns those that it warned of."""
        subjects = {column: subject for column in columns if (subject := self._subject(column))}
        for column, subject in subjects.items():
            way_out, role = _WAYS_OUT[subject]
            if subject == "resources" and self._holds_numbers(column):
                role = "units" if column == self._table.doubted_units else "demand"
            warnings.add(
                "unread-column",
                f"These columns seem to hold {subject}, but were not used (to use one, {way_out})",
                item=self._table.header(column) or f"column {column + 1}",
                read_options={"columns": {self._table.headers[column] or letters_of(column): role}},
            )
        return set(subjects)

    def _holds_numbers(self, column: int) -> bool:
        return all(map(is_numeric, islice(self._table.filled(column), _SAMPLE)))

    def _subject(self, column: int) -> str | None:
        table, meaning = self._table, self._meanings.get(column)
        header = table.header(column)
        hints = {_HINTS.get(word) or _HINTS.get(word.removesuffix("s")) for word in words_in(header)}
        cells = list(islice(self._telling_cells(column), _SAMPLE))
        if column == table.doubted_units:
            return "resources" if self._has_resources else None
        if not cells or "record" in hints or measures_something(header):
            return None
        is_lock = folded(header) in ("fixed", "locked", "pinned") and all(map(yes_or_no, cells))
        is_typed = "constraints" in hints and ("type" in folded(header) or any(map(could_be_date, cells)))
        if is_lock or is_typed or "constraint" in (meaning or ""):
            return "constraints"
        if usual := _USUAL_WEEK.get(folded(header)):
            return "calendars" if set(cells) != {usual} else None
        if 2 * sum(len(cell) > len("1.2.10") and is_date(cell) for cell in cells) > len(cells):
            return "dates" if self._are_new_dates(column, meaning) else None
        if "calendars" in hints:
            differ = len(set(cells)) > 1 or _UNUSUAL_CALENDAR.search(cells[0])
            return "calendars" if differ and not any(map(is_numeric, cells)) else None
        if self._holds_links(column, meaning, "links" in hints):
            return "links"
        if "lags" in hints and all(map(is_length, cells)) and not re.search("(?i)level", header):
            return "lags"
        if not self._has_progress and _shows_progress(header, cells, meaning, "progress" in hints):
            return "progress"
        if meaning == "work":
            return "hours of work" if self._belies_units(column) else None
        return "resources" if self._holds_resources(header, cells, meaning, "resources" in hints) else None

    def _telling_cells(self, column: int) -> Iterable[str]:
        """Without notes, and the ways to write that there is nothing to tell."""
        return (
            cell
            for cell in self._table.filled(column)
            if len(cell) <= _LONGEST_CELL
            and not (_NOTHING.fullmatch(cell) or is_no_date(cell) or yes_or_no(cell) is False)
        )

    def _are_new_dates(self, column: int, meaning: str | None) -> bool:
        """Not if they are another version of the start or the finish, such as P6's Planned Start."""
        table = self._table
        if meaning in ("start", "finish"):
            return meaning not in table.columns
        return meaning in ACTUAL_COLUMNS or not any(
            all(table.cell(row, column) in ("", table.cell(row, end)) for row in table.rows)
            for end in ("start", "finish")
        )

    def _holds_links(self, column: int, meaning: str | None, is_hinted: bool) -> bool:
        table = self._table
        rows = zip(table.rows, self._tasks, strict=True)
        filled = [(cell, task) for row, task in rows if (cell := table.cell(row, column)) not in ("", "0")]
        if meaning in ("predecessors", "successors"):
            # An export may list the same links in several ways.
            return any(task.id not in self._linked for _, task in filled)
        if self._linked or not (is_hinted or any(not is_numeric(cell) for cell, _ in filled)):
            return False
        return all(self._names_other_work(cell, task) for cell, task in filled[:_SAMPLE])

    def _names_other_work(self, cell: str, task: Task) -> bool:
        try:
            named = {link.predecessor for link in self._links.read(cell[:_LONGEST_CELL])}
        except BadCell:
            return False
        return bool(named) and task.id not in named and not named & self._summaries

    def _holds_resources(self, header: str, cells: list[str], meaning: str | None, is_hinted: bool) -> bool:
        if meaning in ("allocation", "crew_size", "plant"):
            return True
        if all(map(is_numeric, cells)):
            return is_hinted or names_a_trade(header)
        if self._has_resources:
            # Beside those, a trade, a team or an owner is only a way to sort the rows.
            return bool(
                re.fullmatch(r"(?:crew|gang|labou?r|worker|manpower|resource[0-9]+)s?", folded(header))
            )
        return meaning in ("crew", "resources") or is_hinted or names_a_trade(header)

    def _belies_units(self, column: int) -> bool:
        """Whether every resource was read as one unit, and some row's hours are far from that."""
        table, unit = self._table, length_unit(self._table, column) or AN_HOUR
        if any(assignment.units != 1 for task in self._tasks for assignment in task.assignments):
            return False
        for row, task in zip(table.rows, self._tasks, strict=True):
            is_to_come = task.progress == "unstarted" and task.id not in self._summaries
            if not (is_to_come and task.minutes and task.assignments):
                continue
            try:
                work = self._numbers.length(table.cell(row, column)[:_LONGEST_CELL], unit).minutes
            except BadCell:
                continue
            if work and not 1 / _FAR < work / task.minutes < _FAR * len(task.assignments):
                return True
        return False


def _shows_progress(header: str, cells: list[str], meaning: str | None, is_hinted: bool) -> bool:
    shares = [STATUSES.get(folded(cell)) for cell in cells]
    if meaning in ("status", "done"):
        return any(share != 0 for share in shares)
    # P6's At Completion Duration and its like are totals.
    if is_hinted and "atcompletion" not in folded(header):
        return any(shares) or all(is_numeric(cell) or yes_or_no(cell) for cell in cells)
    # A board's column, such as Asana's section.
    return any(shares) and 2 * shares.count(None) < len(shares)
