"""The same questions, answered by a service."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack, cast, overload
from urllib.parse import quote, urlencode

from lowpeak.library.errors import ServiceError, refusal
from lowpeak.library.fields import PlanKeywords, SearchKeywords
from lowpeak.library.files import path_of
from lowpeak.library.jobs import Batch, Event, Job, Kind
from lowpeak.library.keywords import (
    ADJUSTMENTS,
    OPTIONS,
    READING,
    refuse_unknown,
    sort_keywords,
    spelt_out,
)
from lowpeak.library.projects import Origin, Project, Source, origin_of
from lowpeak.library.requests import Labels, job_request, key_of, listed, plan_request, scenarios_of
from lowpeak.library.results import Check, Curve, Result
from lowpeak.library.running import SECONDS_FOR_A_FIRST_SCHEDULE, OnProgress, Progress, refuse_uncallable
from lowpeak.library.starts import Starts, starts_of
from lowpeak.library.transport import Transport
from lowpeak.library.values import exact, usual_decimals
from lowpeak.library.webhooks import verified
from lowpeak.library.writing import Solved
from lowpeak.service.formats.options import Order
from lowpeak.service.formats.reading import Imported
from lowpeak.service.intake import Accepted, accept
from lowpeak.service.project.exact_json import Document

_ENDED = ("succeeded", "failed", "cancelled", "finished")
_LONGEST_WAIT = 30
_POLL_SECONDS = 0.25
_PAGE = 200


class Client:
    """Solves on a lowpeak service. It takes the same arguments, and gives the same results and errors.

        result = lowpeak.Client("http://127.0.0.1:8000").solve("site.xer", time_limit=5)

    A call that gets no answer, or is told to come back, is repeated, and never makes a second job. Every
    method may also raise `ServiceError`. Threads may share a client.

    Args:
        url: Where the service is, without /v1.
        key: An API key, if the service has any.
        timeout: The seconds to wait for an answer to one call.
        retry_seconds: How long to go on repeating a call. By default 60, or 3 until the service has once
            answered.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout: float = 180,
        retry_seconds: float | None = None,
    ) -> None:
        self._service = Transport(url, key, timeout, retry_seconds)
        self._longest_wait = min(_LONGEST_WAIT, int(timeout / 2))

    def __repr__(self) -> str:
        return f"Client({self._service.url!r})"

    @spelt_out
    def solve(
        self,
        project: Source | None = None,
        *,
        start_from: Starts | Job | None = None,
        on_progress: OnProgress | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Result:
        """As `lowpeak.solve`. Ctrl-C or `on_progress` cancels the job, and keeps its best."""
        return cast(Result, self._ask("solve", project, start_from, on_progress, keywords))

    @spelt_out
    def level(
        self,
        project: Source | None = None,
        *,
        start_from: Starts | Job | None = None,
        on_progress: OnProgress | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Result:
        """As `lowpeak.level`."""
        return cast(Result, self._ask("level", project, start_from, on_progress, keywords))

    @spelt_out
    def curve(
        self, project: Source, *, on_progress: OnProgress | None = None, **keywords: Unpack[SearchKeywords]
    ) -> Curve:
        """As `lowpeak.curve`."""
        return cast(Curve, self._ask("curve", project, None, on_progress, keywords))

    @spelt_out
    def check(
        self, project: Source, schedule: Starts | None = None, **keywords: Unpack[PlanKeywords]
    ) -> Check:
        """As `lowpeak.check`. It queues nothing."""
        members, files = plan_request(project, sort_keywords(keywords, ADJUSTMENTS, READING))
        if schedule is not None:
            members["schedule"] = starts_of(schedule, "/schedule")[0]
        answer = self._service.post("/v1/checks", members, files)
        document = answer.pop("project", None) or exact(members["project"])
        for of_the_upload in ("format", "columns"):
            answer.pop(of_the_upload, None)
        return Check(answer, Solved(_loaded(document), Origin()))

    @spelt_out
    def submit(
        self,
        project: Source | None = None,
        *,
        kind: Kind = "solve",
        start_from: Starts | Job | None = None,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        priority: int = 0,
        tags: Iterable[str] = (),
        webhook: str | None = None,
        webhook_secret: str | None = None,
        idempotency_key: str | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Job:
        """Queues a job, and returns it at once. `wait` gets its result.

        Args:
            project: As for `lowpeak.solve`, as are the keywords. Without it, that of the job in `start_from`.
            kind: Which question to ask.
            start_from: As for `lowpeak.solve`, or an earlier `Job`.
            name: A label, in place of the project's name.
            metadata: Any small JSON object, which the job and its webhook give back.
            priority: Among the queued jobs of this key, higher goes first.
            tags: Texts to find the job by.
            webhook: A URL that is called when the job ends.
            webhook_secret: What signs that call, in place of the secret of the API key.
            idempotency_key: With the same key and request, even a program that has started again gets the
                first job back. By default, each call has a new one.
        """
        labels = Labels(name, metadata, priority, tags, webhook, webhook_secret)
        members, files = job_request(project, kind, start_from, labels, keywords)
        return Job(self._service.post("/v1/jobs", members, files, Idempotency_Key=key_of(idempotency_key)))

    @spelt_out
    def submit_batch(
        self,
        project: Source | None,
        scenarios: Iterable[Mapping[str, Any]],
        *,
        kind: Kind = "solve",
        start_from: Starts | Job | None = None,
        name: str | None = None,
        metadata: Mapping[str, Any] | None = None,
        priority: int = 0,
        tags: Iterable[str] = (),
        webhook: str | None = None,
        webhook_secret: str | None = None,
        idempotency_key: str | None = None,
        **keywords: Unpack[SearchKeywords],
    ) -> Batch:
        """Queues a job for each scenario, all or none, and returns the batch at once. `wait` waits for it.

        Args:
            project: As for `submit`, as are the others. The one webhook is called when all have ended.
            scenarios: Each has a `name`, and any of `kind`, `metadata` and the keywords of `solve`, such as
                `{"name": "June", "deadline": "2027-06-30"}`. Those come on top of the batch's own.
        """
        labels = Labels(name, metadata, priority, tags, webhook, webhook_secret)
        members, files = job_request(project, kind, start_from, labels, keywords)
        members["scenarios"] = scenarios_of(scenarios)
        return Batch(
            self._service.post("/v1/batches", members, files, Idempotency_Key=key_of(idempotency_key))
        )

    def job(self, job: Job | str) -> Job:
        """A job as it stands now. Here and below, give the job or its id."""
        return Job(self._service.json("GET", _path(job)))

    def batch(self, batch: Batch | str) -> Batch:
        """A batch as it stands now. Give it or its id. `wait`, `cancel` and `delete` take what this gives."""
        if not isinstance(batch, Batch | str) or not batch:
            raise refusal("/batch", "Must be a Batch, as submit_batch gives, or its id.")
        return Batch(
            self._service.json("GET", _path(Batch({"id": batch}) if isinstance(batch, str) else batch))
        )

    def jobs(
        self,
        *,
        parent: Job | str | None = None,
        batch: Batch | str | None = None,
        status: Iterable[str] = (),
        tags: Iterable[str] = (),
    ) -> Iterator[Job]:
        """This key's jobs, newest first: those of that parent and batch, any status and all the tags."""
        ids = {"parent": parent, "batch": batch}
        query: Document = {
            name: each if isinstance(each, str) else each.id for name, each in ids.items() if each
        }
        query |= {"status": listed(status), "tag": listed(tags), "limit": _PAGE}
        while True:
            page = self._service.json("GET", f"/v1/jobs?{urlencode(query, doseq=True)}")
            yield from map(Job, page["jobs"])
            if page["next"] is None:
                return
            query["cursor"] = page["next"]

    def wait(
        self, job: Job | Batch | str, *, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> Any:
        """Waits for a job to end, or for all those of a batch. Ctrl-C leaves them running.

        Args:
            job: The job or its id, or a `Batch`.
            timeout: The most seconds to wait.
            on_progress: As for `lowpeak.solve`. If it returns True, the job is cancelled.

        Returns:
            Its `Result`, or its `Curve`. Of a cancelled job, the best that it had found. Of a batch, the
            finished `Batch`.

        Raises:
            TimeoutError: It has not ended, and goes on.
            ServiceError: It failed, or was cancelled before it had a result.
        """
        if not isinstance(job, Batch):
            return self._answer(self._ended(job, timeout, on_progress))
        if on_progress is not None:
            raise refusal("/on_progress", "A batch has no one search to report on. Look at its `counts`.")
        return self._ended(job, timeout)

    @overload
    def cancel(self, job: Job | str) -> Job: ...
    @overload
    def cancel(self, job: Batch) -> Batch: ...
    def cancel(self, job: Job | Batch | str) -> Any:
        """Stops a job or a batch, and returns it once it has ended. `wait` then gives a job's best."""
        self._service.call("POST", f"{_path(job)}/cancel")
        return self._ended(job)

    def delete(self, job: Job | Batch | str) -> None:
        """Deletes a job or a batch, results and all, and stops it first. One that is gone is no error."""
        try:
            self._service.call("DELETE", _path(job))
        except ServiceError as error:
            if error.code not in ("no_such_job", "no_such_batch"):
                raise

    @staticmethod
    def verify_webhook(body: bytes | str, headers: Mapping[str, str], secret: str) -> Event:
        """Checks that a webhook is signed by the service, and is recent. It calls nothing.

        Args:
            body: The request's body, as it arrived.
            headers: The request's headers.
            secret: The job's `webhook_secret`, or else what `lowpeak keys secret` prints.

        Returns:
            The event: its `type`, such as "job.succeeded", its `timestamp`, and the `Job` or the
            `Batch` as `data`.

        Raises:
            InvalidInput: It cannot be trusted.
        """
        return Event(verified(body, headers, secret))

    def _ask(
        self,
        kind: Kind,
        project: Source | None,
        start_from: Starts | Job | None,
        on_progress: OnProgress | None,
        keywords: SearchKeywords,
    ) -> Result | Curve:
        refuse_uncallable(on_progress)
        refuse_unknown(keywords, OPTIONS, ADJUSTMENTS, READING)  # Or it would take those of `submit` too.
        job = self.submit(project, kind=kind, start_from=start_from, **keywords)
        try:
            job = self._ended(job, on_progress=on_progress)
        except KeyboardInterrupt:
            if (job := self.cancel(job)).result_status is None:
                raise
        except ServiceError as error:
            error.add_note(f"The job is {job.id}. If it is still there, Client.wait gets its result.")
            raise
        except Exception:
            self.cancel(job)  # The callback failed, so nobody will read the result.
            raise
        return self._answer(job, project)

    def _ended(
        self, job: Job | Batch | str, timeout: float | None = None, on_progress: OnProgress | None = None
    ) -> Any:
        """A `Batch` for a batch, and else a `Job`."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        kind = Batch if isinstance(job, Batch) else Job
        while True:
            asked = time.monotonic()
            seconds = 0 if on_progress else int(max(0, min(deadline - asked, self._longest_wait)))
            job = kind(self._service.json("GET", _path(job), Prefer=f"wait={seconds}"))
            wants_stop = (
                on_progress
                and isinstance(job, Job)
                and (progress := _progress_of(job))
                and on_progress(progress)
            )
            if job.status in _ENDED:
                return job
            if wants_stop:
                return self.cancel(job)
            if time.monotonic() >= deadline:
                what = f"The {kind.__name__.lower()} {job.id}"
                raise TimeoutError(f"{what} is still {job.status} after {timeout:g} s, and goes on.")
            # A busy service answers at once, whatever was asked.
            time.sleep(max(0, min(asked + _POLL_SECONDS, deadline) - time.monotonic()))

    def _answer(self, job: Job, source: Source | None = None) -> Result | Curve:
        if job.error:
            raise ServiceError(f"The job {job.id} failed. {job.error['message']}", job.error["code"])
        answer = self._service.json("GET", f"{_path(job)}/result")
        accepted = _loaded(self._service.json("GET", f"{_path(job)}/project"))
        solved = Solved(accepted, Origin(), is_stopped=job.status == "cancelled")
        if isinstance(source, Project):
            solved = replace(solved, origin=replace(origin_of(source), file=None))
        elif not isinstance(source, Mapping):
            format = next((name for name in ("xer", "pmxml") if name in job.formats), "json")
            path = path_of(source)
            origin = Origin(format, path=path and path.absolute())
            solved = replace(solved, origin=origin, download=partial(self._download, job.id))
        return Curve(answer, solved) if job.kind == "curve" else Result(answer, solved)

    def _download(self, job: str, format: str, order: Order, point: int | None) -> bytes:
        query = {"order": order} if point is None else {"order": order, "point": point}
        return self._service.call("GET", f"{_path(job)}/result/{format}?{urlencode(query)}")


@usual_decimals()
def _loaded(document: Document) -> Accepted:
    return accept(Imported(document, []))


def _path(job: Job | Batch | str) -> str:
    if isinstance(job, Batch):
        return f"/v1/batches/{quote(job.id, safe='')}"
    if not isinstance(job, Job | str) or not job:
        raise refusal("/job", "Must be a Job, as submit gives, or its id.")
    return f"/v1/jobs/{quote(job if isinstance(job, str) else job.id, safe='')}"


def _progress_of(job: Job) -> Progress | None:
    now = job.progress
    if now["cost"] is None and now["seconds"] <= SECONDS_FOR_A_FIRST_SCHEDULE:
        return None
    return Progress(now["cost"], now["lower_bound"], now["evaluations"], now["seconds"])
