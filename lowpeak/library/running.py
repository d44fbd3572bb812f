"""Runs a search beside the caller's thread, which stays free to hear of progress and of Ctrl-C."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass

from lowpeak.library.errors import refusal
from lowpeak.library.values import plain
from lowpeak.service.planning import solving
from lowpeak.service.planning.search_pool import borrowed_process
from lowpeak.service.planning.search_process import SearchProcess
from lowpeak.service.results.records import Answer

_TICK_SECONDS = 0.1
#: Most searches have a schedule at once, so a callback is spared the moment before that.
SECONDS_FOR_A_FIRST_SCHEDULE = 1
#: Loading kernels from their cache takes less.
_SECONDS_BEFORE_NOTE = 5


@dataclass(frozen=True)
class Progress:
    """How a search stands. `on_progress` is given one.

    Attributes:
        cost: Of the best schedule so far. For `level` it is the makespan, and for `curve` the least cost of
            resources. None if a second has passed and no schedule has been found.
        lower_bound: What no schedule can beat, in the same terms, if that is known.
        evaluations: How many schedules had been tried at the last improvement.
        seconds: How much of the time limit has been used.
    """

    cost: float | None
    lower_bound: float | None
    evaluations: int
    seconds: float


#: It returns True to stop the search.
OnProgress = Callable[[Progress], object]


def refuse_uncallable(on_progress: object) -> None:
    if on_progress is not None and not callable(on_progress):
        raise refusal("/on_progress", "Must be a function that takes a Progress, such as print.")


def run(search: Callable[..., Answer], algorithm: str, on_progress: OnProgress | None) -> tuple[Answer, bool]:
    """`search` is `solve_project` with its question. Also returns whether it was stopped early."""
    refuse_uncallable(on_progress)
    with borrowed_process(algorithm) as process:
        running = _Running(search, process)
        try:
            return running.answer(on_progress), running.is_stopped
        except BaseException:
            running.abandon()
            raise


class _Running:
    def __init__(self, search: Callable[..., Answer], process: SearchProcess | None) -> None:
        self.is_stopped = False
        self._process = process
        self._latest: solving.Progress | None = None
        self._outcome: Answer | BaseException | None = None
        self._has_noted = False
        self._ended = threading.Event()
        threading.Thread(target=self._search, args=[search], name="lowpeak-search", daemon=True).start()

    def _search(self, search: Callable[..., Answer]) -> None:
        try:
            self._outcome = search(
                on_progress=self._remember, should_stop=lambda: self.is_stopped, process=self._process
            )
        except BaseException as error:
            self._outcome = error
        self._ended.set()

    def _remember(self, progress: solving.Progress) -> None:
        self._latest = progress

    def answer(self, on_progress: OnProgress | None) -> Answer:
        while True:
            try:
                self._watch(on_progress)
                break
            except KeyboardInterrupt:
                # A second Ctrl-C, or one before there is anything to keep, leaves at once.
                if self.is_stopped or (self._process and not self._process.seconds_searching):
                    raise
                self.is_stopped = True
        if isinstance(self._outcome, BaseException):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _watch(self, on_progress: OnProgress | None) -> None:
        """Until the search has ended, and once after, so that even a short one is heard of."""
        has_ended = False
        while not has_ended:
            has_ended = self._ended.wait(_TICK_SECONDS)
            self._note_compiling()
            progress = None if self.is_stopped else self._progress()
            if on_progress and progress and on_progress(progress) and not has_ended:
                self.is_stopped = True

    def _progress(self) -> Progress | None:
        latest = self._latest
        seconds = self._process.seconds_searching if self._process else 0.0
        if latest and latest.cost is not None:
            return Progress(plain(latest.cost), plain(latest.lower_bound), latest.evaluations, seconds)
        return Progress(None, None, 0, seconds) if seconds > SECONDS_FOR_A_FIRST_SCHEDULE else None

    def _note_compiling(self) -> None:
        if self._process and self._process.seconds_loading > _SECONDS_BEFORE_NOTE and not self._has_noted:
            self._has_noted = True
            logging.getLogger("lowpeak").warning(
                "Compiling the search for this machine. That happens once, and takes a minute or two."
            )

    def abandon(self) -> None:
        self.is_stopped = True
        if self._process:
            self._process.kill()
            # Its thread lets go of the pipes, unless it is still preparing a large project.
            self._ended.wait(_TICK_SECONDS * 5)
