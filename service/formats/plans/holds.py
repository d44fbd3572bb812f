"""The marks by which lowpeak knows its own constraints and links in a file that it wrote.

A mark is a sentence in the task's notes, which the planner's tools keep. It gives what was written as well as
what that replaced, so a date that has been changed since is known to be the planner's.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from lowpeak.service.formats.plans.plan import Plan
from lowpeak.service.formats.plans.warnings import ImportWarnings

CONSTRAINT, SECOND_CONSTRAINT, DEADLINE = "constraint", "second constraint", "deadline"
MANUAL_START = "manual start"
_NAMES = "|".join((CONSTRAINT, SECOND_CONSTRAINT, DEADLINE, MANUAL_START))
_NOTHING = "none"
_SETTING = r"([^\[\]]{0,80}?) ?(\d{4}-\d\d-\d\d \d\d:\d\d(?::\d\d)?)?"
_SET = re.compile(rf"lowpeak set the ({_NAMES}) to \[{_SETTING}\] in place of \[{_SETTING}\]\.")
_LINKED = re.compile(r"lowpeak added the link from \[(.{1,200}?)\]\.")


class Setting(NamedTuple):
    """A constraint by its tool's name for it, or a deadline."""

    kind: str = ""
    moment: datetime | None = None

    def __str__(self) -> str:
        date = f"{self.moment:%Y-%m-%d %H:%M:%S}".removesuffix(":00") if self.moment else ""
        return " ".join(filter(None, (self.kind, date))) or _NOTHING


class Replacement(NamedTuple):
    written: Setting
    former: Setting


@dataclass
class Marks:
    """Of one task."""

    settings: dict[str, Replacement] = field(default_factory=dict)
    #: The predecessor of a new link, as the planner knows it.
    follows: str | None = None

    def sentences(self) -> Iterator[str]:
        for name, (written, former) in self.settings.items():
            if written != former:
                yield f"lowpeak set the {name} to [{written}] in place of [{former}]."
        if self.follows is not None:
            yield f"lowpeak added the link from [{self.follows}]."

    def undone(self, present: Mapping[str, Setting]) -> dict[str, Setting]:
        """The settings to put back. A planner who has changed the constraint has taken over all of them."""
        marked = self.settings.keys() & present.keys()
        standing = {name for name in marked if present[name] == self.settings[name].written}
        if CONSTRAINT not in standing:
            return {}
        undone = {name: self.settings[name].former for name in standing}
        if standing != marked:
            # A latest date had moved out of the constraint, and the planner has since given another.
            undone[CONSTRAINT] = Setting()
        return undone


def read_marks(notes: str) -> Marks:
    text, marks = " ".join(notes.split()), Marks()
    for name, *settings in _SET.findall(text) if "lowpeak" in text else ():
        try:
            marks.settings[name] = Replacement(_setting(*settings[:2]), _setting(*settings[2:]))
        except ValueError:
            return Marks()  # It has been tampered with, so what the file says stands.
    marks.follows = next(iter(_LINKED.findall(text)), None)
    return marks


def _setting(kind: str, date: str) -> Setting:
    return Setting("" if kind == _NOTHING else kind, datetime.fromisoformat(date) if date else None)


def without_marks(notes: str) -> list[str]:
    """The lines of the planner's own."""
    lines = ((line, _LINKED.sub("", _SET.sub("", line))) for line in notes.splitlines())
    return [rest for line, rest in lines if rest.strip() or rest == line]


def warn_of_hold(task_id: str, warnings: ImportWarnings) -> None:
    message = "lowpeak had written constraints or links to hold these, which now count as planned starts"
    warnings.add("own-holds", message, [task_id])


def drop_start_constraints(plan: Plan, warnings: ImportWarnings) -> None:
    """Of a fixed date, the latest date is left. A date that another project sets is no constraint."""
    for task in plan.tasks:
        outside = [each for each in task.constraints if each == ("start", "after", task.outside_start)]
        kept = [each._replace(rule="before") for each in task.constraints if each.rule != "after"] + outside
        if set(kept) != set(task.constraints) and task.progress != "finished":
            task.constraints = kept
            warnings.add(
                "dropped-constraints", "As asked, no constraint keeps these from starting sooner", [task.id]
            )
