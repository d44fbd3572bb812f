"""How a file is refused."""

from lowpeak.service.project.faults import Fault, InvalidInput
from lowpeak.service.project.phrases import printable
from lowpeak.service.project.ways_out import ReadExample


def file_fault(detail: str, read_options: ReadExample | None = None) -> Fault:
    return Fault("", printable(detail), read_options=read_options)


def refusal(*details: str, read_options: ReadExample | None = None) -> InvalidInput:
    return InvalidInput(file_fault(detail, read_options) for detail in details)
