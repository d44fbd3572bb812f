"""An earlier schedule that a search begins from, and that its result stays near."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Former:
    """By activity id, in ticks of the present project. It may be partial or out of date."""

    starts: Mapping[str, int]
    modes: Mapping[str, str] = field(default_factory=dict)
    #: Only a result has these. They tell what has slipped since from what always overlapped.
    finishes: Mapping[str, int] = field(default_factory=dict)
