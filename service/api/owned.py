"""Finding the caller's own job or batch."""

import re

from lowpeak.service.api.access import client_id
from lowpeak.service.api.context import base_url, service
from lowpeak.service.api.problems import Problem
from lowpeak.service.api.request_schemas import JOB_ID
from lowpeak.service.store.batches import Batch, find_batch
from lowpeak.service.store.lookup import Job, find_job


def no_such_job() -> Problem:
    """Another key's job gets the same answer as one that never was."""
    return Problem(404, "There is no such job.", code="no_such_job")


def own_job_or_none(job_id: str) -> Job | None:
    return (
        find_job(service().database, client_id(), job_id, base_url())
        if re.fullmatch(JOB_ID, job_id)
        else None
    )


def own_job(job_id: str) -> Job:
    if job := own_job_or_none(job_id):
        return job
    raise no_such_job()


def own_batch_or_none(batch_id: str) -> Batch | None:
    is_an_id = re.fullmatch(JOB_ID, batch_id)
    return find_batch(service().database, client_id(), batch_id, base_url()) if is_an_id else None


def own_batch(batch_id: str) -> Batch:
    if batch := own_batch_or_none(batch_id):
        return batch
    raise Problem(404, "There is no such batch.", code="no_such_batch")
