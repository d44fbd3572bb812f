"""Which column of a plan's sheet is which."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lowpeak.service.formats.decoding.detection import READABLE
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.sheets.grids import HEADER_DEPTH, Grid
from lowpeak.service.formats.sheets.header_units import measures_something
from lowpeak.service.formats.sheets.header_words import PLAN_COLUMNS, STAND_INS, TRACKER_COLUMNS
from lowpeak.service.formats.sheets.headers import Roles, field_name, roles_in
from lowpeak.service.formats.sheets.table import cleaned, letters_of
from lowpeak.service.formats.sheets.words import folded
from lowpeak.service.project.faults import InvalidInput
from lowpeak.service.project.phrases import listed, quoted, suggestion

#: A sheet with no duration and no other dates takes its start and finish from the first of these that it has.
_LAST_RESORTS = (
    {"start": "start", "finish": "finish_by"},
    {"start": "baseline_start", "finish": "baseline_finish"},
    {"start": "actual_start", "finish": "actual_finish"},
)


def named_columns(cells: Sequence[str], given: Mapping[str, str]) -> dict[str, int]:
    """The column that each of the user's labels means: a header, or else a letter."""
    found = {}
    for label in given:
        by_header = (column for column, cell in enumerate(cells) if cell and folded(cell) == folded(label))
        by_letter = (column for column in range(len(cells)) if letters_of(column) == label.upper())
        exact = (column for column, cell in enumerate(cells) if cleaned(cell) == label)
        if (column := next(exact, next(by_header, next(by_letter, None)))) is not None:
            found[label] = column
    return found


def plan_roles(cells: list[str], given: Mapping[str, str]) -> Roles:
    """The user's word first, then the usual headers, then those that stand in for a missing one."""
    chosen: Roles = {}
    for label, column in named_columns(cells, given).items():
        chosen.setdefault(given[label], []).append(column)
    taken = {column for columns in chosen.values() for column in columns}
    rest = [
        "" if n in taken or measures_something(cell) else field_name(cell) for n, cell in enumerate(cells)
    ]
    roles, spare = roles_in(rest, PLAN_COLUMNS) | chosen, roles_in(rest, STAND_INS)
    for role in ("blocked_by", "blocking", "active", "inactive", "wbs"):
        if (
            role in spare
            and role not in roles
            and not any(spare[role][0] in taken for taken in roles.values())
        ):
            roles[role] = spare[role]
    if "timeline" in spare and not roles.keys() & {"start", "finish", "timeline"}:
        roles["timeline"] = spare["timeline"]
    if "timeline_start" in spare and "timeline_finish" in spare and not roles.keys() & {"start", "finish"}:
        roles |= {"start": spare["timeline_start"], "finish": spare["timeline_finish"], "tracker": []}
    if _is_asanas(cells) and "duration" not in chosen and roles.keys() >= {"start", "finish_by"}:
        roles.pop("duration", None)  # Its Estimated time is effort, and is mostly empty.
    for resort in _LAST_RESORTS:
        known = spare | roles
        if not has_length(roles) and all(other in known for other in resort.values()):
            roles |= {role: known[other] for role, other in resort.items()}
            if resort["finish"] == "finish_by":
                del roles["finish_by"]
                roles["tracker"] = []
    if "duration" not in roles and roles.keys() & {"tracker", "timeline"}:
        own = roles_in(rest, TRACKER_COLUMNS)
        roles = own | roles | {"tracker": []}
        # Jira's Summary is the name, though it has a Description too. MS Project's is yes or no.
        if (
            roles.pop("summary", None)
            and roles.get("id") == own.get("id")
            and "id" in own
            and "name" not in chosen
        ):
            roles["name"] = own["summary"]
    else:
        roles.pop("tracker", None)
    return roles


def _is_asanas(cells: Sequence[str]) -> bool:
    return "sectioncolumn" in map(folded, cells)


def has_length(roles: Roles) -> bool:
    return bool(roles.keys() & {"duration", "timeline"}) or roles.keys() >= {"start", "finish"}


def header_score(cells: list[str], given: Mapping[str, str]) -> int:
    """0 for a row that can be no header."""
    roles = plan_roles(cells, given)
    return len(roles) if has_length(roles) and len(roles.keys() - {"tracker"}) > 1 else 0


def check_labels(headers: Sequence[str], given: Mapping[str, str]) -> None:
    known = [header for header in headers if header]
    for label in given.keys() - named_columns(headers, given).keys():
        hint = suggestion(label, known) or f" It has {listed(map(quoted, known), most=30)}."
        raise refusal(f"The sheet has no column {quoted(label)}.{hint}")
    roles = list(given.values())
    for role in sorted(set(roles) - {"demand", "ignore", "resources"}):
        if roles.count(role) > 1:
            raise refusal(f"Several columns were said to be the {role}, and only one can be.")


class _Candidate(NamedTuple):
    """A row that might have been meant as the header."""

    grid: Grid
    number: int
    cells: list[str]
    roles: Roles
    #: How many of its cells are not empty.
    filled: int


def no_header(grids: Sequence[Grid], given: Mapping[str, str]) -> InvalidInput:
    """Shows the row that comes nearest to being one."""
    rows = [
        _Candidate(grid, number, cells, plan_roles(cells, given), sum(map(bool, cells)))
        for grid in grids
        for number, cells in enumerate(grid.rows[:HEADER_DEPTH], 1)
        if any(cells)
    ]
    nearest = max(rows, key=lambda row: (len(row.roles), min(3, row.filled)), default=None)
    if nearest is None or (nearest.filled < 2 and not nearest.roles):
        return refusal(
            f"The file has no row that could be a sheet's header. These formats can be read: {READABLE}."
        )
    grid, number, cells, roles, _ = nearest
    lacks = [] if roles.keys() & {"id", "name", "task"} else ["a Name or an ID"]
    if not has_length(roles):
        pair = "a Finish" if "start" in roles else "a Start" if "finish" in roles else "a Start and a Finish"
        lacks.append(f"a Duration, or else {pair}")
    where = f"row {number}" + (f" of the sheet {quoted(grid.name)}" if grid.name else "")
    shown = listed((quoted(cleaned(cell)) for cell in cells if cell), most=16)
    return refusal(
        f"No row is a whole header. The nearest is {where}: {shown}. It lacks {', and '.join(lacks)}. "
        "Rename a column, or say what it holds.",
        read_options={"columns": {"HEADER": "duration" if not has_length(roles) else "name"}},
    )
