"""Links as sheets write them: `3`, `3SS+2d`, `A1010: FF 2d`, `7-FS=P2D`."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from lowpeak.service.formats.plans.plan import Task, TaskLink
from lowpeak.service.formats.plans.worktime import ROUND_THE_CLOCK
from lowpeak.service.formats.sheets.numbers import Length, Numbers, parts_of_length, plain, unit_length
from lowpeak.service.formats.sheets.table import BadCell
from lowpeak.service.formats.sheets.words import DAY, LINK_CODES, folded
from lowpeak.service.project.phrases import quoted

_LONGEST_LINK, _MOST_COMMAS = 300, 5
_GANTTPROJECT = re.compile(r"(.+)-([FS]{2})(?:[=>]P(-?[0-9]{1,6})D)?", re.IGNORECASE)
_LAG = re.compile(r"[-+]? ?e?[0-9]*[.,]?[0-9]+ ?[^\d\s+-]*(?: [^\d\s+-]+)?")
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{1,15})?e\+[01][0-9]")
_DECIMAL_COMMA = re.compile(r"([-+] ?[0-9]{1,9}),([0-9]{1,9}) ?([^\W\d]*%?)")


def key_of(label: str) -> str:
    """3, 03, 3.0 and 3E+00 are one id, as are A and a."""
    text = plain(label).casefold()
    if "e+" in text and _SCIENTIFIC.fullmatch(text):
        return f"{Decimal(text).normalize():f}"
    if not text.startswith("0") and not text.endswith(".0"):
        return text
    whole = re.fullmatch(r"0*([0-9]+?)(?:\.0)?", text) if len(text) < 20 else None
    return whole[1] if whole else text


def link_type_in(word: str) -> str:
    if folded(word) not in LINK_CODES:
        raise BadCell("is not FS, SS, FF or SF.")
    return LINK_CODES[folded(word)]


class Links:
    def __init__(self, tasks: Mapping[str, Task], numbers: Numbers, unit: Length) -> None:
        """`tasks` has each under its id, and under the `key_of` all that a link may call it."""
        self._tasks, self._numbers, self._unit = tasks, numbers, unit

    def task(self, label: str) -> Task | None:
        return self._tasks.get(label) or self._tasks.get(key_of(label))

    def read(self, cell: str, predecessor: Task | None = None) -> Iterator[TaskLink]:
        """Each link names the task at its other end. A percentage is of that task, or of `predecessor`."""
        if found := self.task(cell):
            yield TaskLink(found.id)
            return
        text = cell[1:-1] if cell[:1] + cell[-1:] in ("[]", "()", "{}") else cell
        text = _DECIMAL_COMMA.sub(lambda match: self._unsplit(match, text), plain(text))
        for piece in re.split(r"[,;\n|、]", text):
            piece = piece.replace("\0", ",").strip(" '\"")
            if not piece or (piece == "0" and not self.task(piece)):
                continue
            if link := self._link(piece, predecessor):
                yield link
                continue
            words = [word for word in re.split(r"[\s/&]+", piece) if word.lower() not in ("and", "")]
            links = [self._link(word, predecessor) for word in words] if len(words) > 1 else [None]
            if not all(links):
                hint = ""
                if re.fullmatch(r"[0-9]+\.[0-9]+", piece):
                    hint = " If a spreadsheet made a number of a list, part the ids with semicolons."
                subject = "is" if piece == cell else f"holds {quoted(piece)}, which is"
                raise BadCell(f"{subject} no activity of the sheet, nor a link such as 3SS+2d.{hint}")
            yield from filter(None, links)

    def named(self, cell: str) -> Iterator[Task | str]:
        """The tasks of a tracker's list, and the labels in it that are of none. A name may hold commas."""
        # Labels and separators, by turns.
        pieces, first = re.split(r"([,;\n])", cell if self.task(cell) else cell.strip("[]")), 0
        while first < len(pieces):
            for last in range(min(len(pieces) - 1, first + 2 * _MOST_COMMAS), first - 1, -2):
                label = "".join(pieces[first : last + 1]).strip()
                if found := self.task(label):
                    break
            if found or label:
                yield found or label
            first = last + 2

    def _unsplit(self, match: re.Match[str], cell: str) -> str:
        """Hides a comma that is within a lag, as in 3FS+1,5d, and not between two links."""
        is_lag = (
            match[3] == "%" or unit_length(match[3]) if match[3] else self._numbers.mark == "," or ";" in cell
        )
        is_id = self.task(match[2] + match[3]) and match[3]
        return match[0].replace(",", "\0") if is_lag and not is_id else match[0]

    def _link(self, text: str, predecessor: Task | None, *, is_typed: bool = False) -> TaskLink | None:
        if found := self.task(text):
            return TaskLink(found.id)
        if len(text) > _LONGEST_LINK:
            return None
        if (match := _GANTTPROJECT.fullmatch(text)) and (found := self.task(match[1])):
            return TaskLink(found.id, match[2].upper(), Decimal(match[3] or 0) * DAY)
        # The longest label wins, so that an id may hold letters and hyphens of its own.
        for cut in range(len(text) - 1, max(0, len(text) - 40), -1):
            rest = text[cut:].strip(" :()[]")
            kind = LINK_CODES.get(folded(rest[:2])) if rest[:2].isalpha() else None
            lag = rest[2:].strip(" ,") if kind else rest
            # Without a type or a unit, 3-5 could as well be a range.
            is_link = kind or lag.startswith("+") or (lag.startswith("-") and not lag[-1].isdigit())
            is_lag = is_link and (not lag or _LAG.fullmatch(lag) or parts_of_length(lag))
            if is_lag and (found := self.task(text[:cut].strip())):
                return self.lagged(TaskLink(found.id, kind or "FS"), lag or "0", predecessor or found)
        if (kind := LINK_CODES.get(folded(text[:2]))) and text[:2].isalpha() and not is_typed:
            # With the type first: SS3+2d.
            link = self._link(text[2:].strip(" :"), predecessor, is_typed=True)
            return link and link._replace(type=kind)
        return None

    def limited(self, link: TaskLink, max_lag: str, unit: Length | None) -> TaskLink:
        """Among the values for several links, one may say that its link has none."""
        if max_lag.strip().lower() in ("", "-", "none"):
            return link
        minutes, is_elapsed = self._numbers.length(max_lag, unit or self._unit)
        calendar = ROUND_THE_CLOCK if is_elapsed else None
        if link.lag and minutes and calendar is not link.calendar:
            raise BadCell("and the link's lag must both be working time, or both elapsed.")
        if minutes < link.lag:
            raise BadCell("is less than the link's own lag.")
        return link._replace(max_lag=minutes, calendar=link.calendar if link.lag else calendar)

    def lagged(
        self, link: TaskLink, lag: str, predecessor: Task, unit: Length | Decimal | None = None
    ) -> TaskLink:
        """A bare number is in `unit`, which may be a share of the predecessor's length."""
        if isinstance(unit, Decimal):
            unit = Length(unit * predecessor.minutes)
        minutes, is_elapsed = self._numbers.length(lag, unit or self._unit, whole=predecessor.minutes)
        return link._replace(lag=minutes, calendar=ROUND_THE_CLOCK if is_elapsed else None)
