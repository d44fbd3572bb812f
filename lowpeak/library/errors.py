"""The errors that a caller catches."""

from collections.abc import Iterator
from contextlib import contextmanager

from lowpeak.service.project import faults
from lowpeak.service.project.ways_out import in_python


class InvalidInput(faults.InvalidInput, ValueError):
    """A project, a file or an argument is faulty.

    Attributes:
        faults: All that is wrong, each with a `detail` for people and a `pointer`. That is a JSON pointer
            into the project, such as `/activities/3/duration`, or into the keyword arguments, such as
            `/prices/crane`. It is empty where the detail itself says where the fault is. `place`, if
            not empty, says the pointer in a planner's words. `read_options`, if not None, is an example of
            the keywords that would read the file otherwise.
    """

    __module__ = "lowpeak"  # A traceback then gives the name to catch it by.

    def __str__(self) -> str:
        return "\n".join(f"{fault}{in_python(fault.read_options)}" for fault in self.faults)


class ServiceError(Exception):
    """A service could not be reached, refused a call for a reason other than its input, or failed a job.

    Attributes:
        detail: What happened, for people.
        code: The `code` of docs/api.md, such as `unauthorized`, `no_such_job` or `solver_crashed`. It is
            `unreachable` if nothing answered, and `unexpected_answer` if what answered was not lowpeak.
        status: The HTTP status, or None if no call was refused.
    """

    __module__ = "lowpeak"

    def __init__(self, detail: str, code: str, status: int | None = None) -> None:
        super().__init__(detail, code, status)
        self.detail, self.code, self.status = detail, code, status

    def __str__(self) -> str:
        return f"{self.detail} ({self.code})"


def refusal(pointer: str, detail: str) -> InvalidInput:
    return InvalidInput([faults.Fault(pointer, detail)])


@contextmanager
def public_errors() -> Iterator[None]:
    """Raises the faults of the rooms below as the public class."""
    try:
        yield
    except InvalidInput:
        raise
    except faults.InvalidInput as error:
        raise InvalidInput(error.faults) from None
