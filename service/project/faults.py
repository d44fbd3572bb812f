"""What is wrong with an input, and where."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from lowpeak.service.project.limits import MAX_FAULTS
from lowpeak.service.project.ways_out import ReadExample


@dataclass(frozen=True, slots=True)
class Fault:
    #: An RFC 6901 JSON pointer.
    pointer: str
    detail: str
    #: What the pointer stands for, as a planner calls it: "Lay the deck, pinned start".
    place: str = field(default="", compare=False)
    #: Where reading the file differently is a way out.
    read_options: ReadExample | None = field(default=None, compare=False)

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InvalidInput(Exception):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        if len(self.faults) > MAX_FAULTS:
            self.faults[MAX_FAULTS:] = [Fault("", f"Only the first {MAX_FAULTS:,} faults are listed.")]
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def pointer_to(pointer: str, *keys: object) -> str:
    return pointer + "".join("/" + str(key).replace("~", "~0").replace("/", "~1") for key in keys)
