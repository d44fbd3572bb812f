"""Why a problem has no schedule."""

from typing import NamedTuple


class Moment(NamedTuple):
    """A time within a reason, left for the caller to spell as a period or a date."""

    time: int
    is_finish: bool


#: A sentence, in pieces to be joined without spaces.
Reason = tuple[str | Moment, ...]
