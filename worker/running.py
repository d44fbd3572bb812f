"""One attempt at a job: the search, and beside it threads that write its heartbeat and its best."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from lowpeak.service.planning.search_process import STOPPING_SECONDS, SearchProcess, process_for
from lowpeak.service.planning.solving import Progress, solve_project
from lowpeak.service.project.warnings import SEARCH_DIED, SEARCH_FAULTS
from lowpeak.service.results.points import points_of
from lowpeak.service.results.records import Answer
from lowpeak.service.settings.logs import job_log
from lowpeak.service.store import attempts
from lowpeak.service.store.attempts import Attempt, Effort
from lowpeak.service.store.database import Database, DatabaseUnavailable
from lowpeak.service.validation.loading import load_options, load_project
from lowpeak.solver.searches.common.options import Options
from lowpeak.worker import resuming

_HEARTBEAT_SECONDS = 0.25
#: Time for a stuck search to be ended first, so that its result says so.
_CANCELLING_SECONDS = STOPPING_SECONDS + 0.5
#: Building and storing the best so far may take this share of the time, however large the project.
_SAVING_SHARE = 0.1
#: A worker that is stopping is killed after 8 s, which would count as a loss. A job is handed back by then.
_STOPPING_SECONDS = 3.0
#: Kernels that are in the cache load sooner than this, so a search that waits longer is compiling.
_LOADING_SECONDS = 2.0


class Share(NamedTuple):
    """The most that one job may take, whatever its options say."""

    cores: int
    seconds: float | None = None

    def of(self, options: Options) -> Options:
        return replace(
            options, cores=self.cores, time_limit=min(options.time_limit, self.seconds or math.inf)
        )


class Run:
    def __init__(
        self, database: Database, attempt: Attempt, shutting_down: Callable[[], bool], share: Share
    ) -> None:
        self._share = share
        self._database = database
        self._attempt = attempt
        self._shutting_down = shutting_down
        self._log = job_log(attempt.job_id)
        self._began = time.monotonic()
        self._seconds_loading = 0.0
        self._progress: Progress | None = None
        self._left_as: str | None = None
        self._unwanted = False
        self._interrupted = False
        self._last_fault = ""

    def solve(self) -> str | None:
        """Returns the status that the job is left in, or None if it is no longer ours."""
        self._log.info("job started, attempt %d", self._attempt.number)
        algorithm = self._attempt.options.get("algorithm", Options().algorithm)
        with process_for(algorithm) as process, _beside(partial(self._beat, process)):
            result, error = None, None
            try:
                with _beside(self._save):
                    status, result = self._search(process)
            except Exception as crash:
                self._log.exception("the solver crashed")
                message = f"The solver crashed with {type(crash).__name__}: {crash}"[:500]
                status, error = "failed", {"code": "solver_crashed", "message": message}
            self._conclude(status, result, error)
        return self._left_as

    def _search(self, process: SearchProcess | None) -> tuple[str, Answer]:
        attempt = self._attempt
        document, warnings = attempt.plan.project()
        project = load_project(document)
        result = solve_project(
            project,
            resuming.remaining(self._share.of(load_options(attempt.options)), attempt.spent),
            kind=attempt.kind,
            former=resuming.former(attempt, project),
            resumed=resuming.resumed(attempt, project),
            warnings=warnings,
            on_progress=self._note,
            should_stop=self._should_stop,
            process=process,
        )
        points = points_of(result)
        faults = [fault for fault in SEARCH_FAULTS if any(fault in point["warnings"] for point in points)]
        for fault in faults:
            self._log.error("%s: %s", fault["code"], fault["message"])
        status = "queued" if self._interrupted else "lost" if SEARCH_DIED in faults else "succeeded"
        return status, resuming.combine(attempt, result)

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _should_stop(self) -> bool:
        self._interrupted = self._interrupted or self._shutting_down()
        return self._interrupted or self._unwanted

    def _effort(self, evaluations: int = 0) -> Effort:
        spent, latest = self._attempt.spent, self._progress.evaluations if self._progress else 0
        seconds = spent.seconds + time.monotonic() - self._began - self._seconds_loading
        return Effort(seconds, max(evaluations, spent.evaluations + latest))

    def _beat(self, process: SearchProcess | None, done: threading.Event) -> None:
        last_moment = math.inf
        while not done.wait(_HEARTBEAT_SECONDS):
            if self._shutting_down():
                last_moment = min(last_moment, time.monotonic() + _STOPPING_SECONDS)
            loading = process.seconds_loading if process else 0.0
            self._seconds_loading = max(self._seconds_loading, loading)
            with self._outlasting_faults():
                if time.monotonic() > last_moment and not self._unwanted:
                    # A large project is still loading or being stored. It keeps the best that it has stored.
                    self._conclude("queued", None, None)
                self._unwanted = not attempts.heartbeat(
                    self._database, self._attempt, self._effort(), is_compiling=loading > _LOADING_SECONDS
                )

    @contextmanager
    def _outlasting_faults(self) -> Iterator[None]:
        """The search goes on, and the next write may get through."""
        try:
            yield
        except DatabaseUnavailable:
            pass
        except Exception as fault:
            if repr(fault) != self._last_fault:
                self._log.exception("a write for the job failed")
            self._last_fault = repr(fault)

    def _save(self, searched: threading.Event) -> None:
        saved, due = None, 0.0
        while not self._unwanted and not searched.wait(_HEARTBEAT_SECONDS):
            progress, began = self._progress, time.thread_time()
            if progress is not saved and time.monotonic() >= due and not self._unwanted:
                with self._outlasting_faults():
                    attempts.heartbeat(self._database, self._attempt, self._effort(), self._best(progress))
                    saved = progress
                due = time.monotonic() + (time.thread_time() - began) / _SAVING_SHARE
        # A large project that is slow to load or to stop must not hold up a cancellation.
        if not searched.wait(_CANCELLING_SECONDS):
            with self._outlasting_faults():
                self._conclude("cancelled", self._best(self._progress), None)

    def _best(self, progress: Progress | None) -> Answer | None:
        try:
            return resuming.combine(self._attempt, progress.result()) if progress else None
        except Exception:
            # The final result meets the same checks, and fails the job if it must.
            self._log.exception("the best so far could not be built")
            return None

    def _conclude(self, status: str, result: Answer | None, error: dict[str, str] | None) -> None:
        effort = self._effort(resuming.evaluations(result))
        while self._left_as is None:
            try:
                left_as = attempts.conclude(self._database, self._attempt, effort, status, result, error)
                self._left_as = self._left_as or left_as
            except DatabaseUnavailable:
                if self._shutting_down():
                    raise
                time.sleep(_HEARTBEAT_SECONDS)
            else:
                wording = {None: "dropped: no longer ours", "queued": "handed back"}
                self._log.info("job %s", wording.get(left_as, left_as))
                return


@contextmanager
def _beside(loop: Callable[[threading.Event], None]) -> Iterator[None]:
    """Runs a loop on a thread, and tells it to end when the block does."""
    done = threading.Event()
    thread = threading.Thread(target=loop, args=(done,), daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
