from datetime import datetime, timedelta

import pytest

from lowpeak.service.settings.environment import Settings
from lowpeak.service.store import deliveries, endings
from lowpeak.service.store.clients import webhook_secret
from lowpeak.service.store.columns import now
from lowpeak.service.store.deliveries import Outcome
from tests.stack.jobs import add, new_client, shown

URL = "http://127.0.0.1/hook"


def ended(database, client_id=0, **webhook):
    job_id = add(database, client_id, webhook={"url": URL, **webhook})
    endings.cancel_job(database, job_id)
    return job_id


def claim(database, lease=60, clients=(), urls=()):
    return deliveries.claim_delivery(database, lease, clients, urls)


def test_a_delivery_is_claimed_once_until_its_lease_runs_out(database):
    add(database, webhook={"url": URL})
    job_id = ended(database)
    assert claim(database, lease=0).subject_id == claim(database).subject_id == job_id
    assert claim(database) is None


def test_the_secret_is_the_jobs_own_or_else_its_clients(database):
    ended(database, secret="own")
    ended(database)
    keyless = webhook_secret(database, None)
    ended(database, new_client(database, "a"))
    secrets = [claim(database).secret for _ in range(3)]
    assert secrets == ["own", keyless, webhook_secret(database, "a")]
    assert len(set(secrets)) == 3


def test_busy_clients_and_urls_are_passed_over(database):
    other = new_client(database, "a")
    ended(database)
    elsewhere, others = ended(database, url=URL + "2"), ended(database, other)
    assert claim(database, clients=[0]).subject_id == others
    assert claim(database, urls=[(0, URL)]).subject_id == elsewhere
    assert claim(database, urls=[(0, URL)]) is None


def test_retries_back_off_for_about_a_day():
    retries = Settings().webhook_retries
    assert list(retries) == sorted(retries)
    assert sum(retries) / 3600 == pytest.approx(24, abs=2)


def test_a_failure_waits_for_its_retry_and_the_last_one_gives_up_until_it_is_sent_again(database):
    job_id, failure = ended(database), Outcome(now(), 500, "The receiver answered 500.")
    deliveries.record_outcome(database, claim(database), failure, [0])
    deliveries.record_outcome(database, claim(database), failure, [0])
    webhook = shown(database, job_id)["webhook"]
    assert (webhook["status"], webhook["next_attempt_at"], len(webhook["attempts"])) == ("failed", None, 2)

    assert deliveries.send_again(database, job_id)
    deliveries.record_outcome(database, claim(database), failure, [3600])
    wait = datetime.fromisoformat(shown(database, job_id)["webhook"]["next_attempt_at"]) - now()
    assert timedelta(minutes=55) < wait < timedelta(minutes=67)
    assert claim(database) is None


def test_a_late_failure_does_not_undo_a_delivery(database):
    job_id = ended(database)
    slow, quick = claim(database, lease=0), claim(database)
    deliveries.record_outcome(database, quick, Outcome(now(), 204), [0])
    deliveries.record_outcome(database, slow, Outcome(now(), error="No answer."), [0])
    assert shown(database, job_id)["webhook"]["status"] == "delivered"


@pytest.mark.parametrize(("asked", "granted"), [(0, 5), (600, 600), (10**9, deliveries.LONGEST_RETRY_AFTER)])
def test_a_retry_waits_as_long_as_its_receiver_asks_within_a_bound(database, asked, granted):
    job_id, began = ended(database), now()
    deliveries.record_outcome(database, claim(database), Outcome(began, 429, "Busy.", retry_after=asked), [5])
    due = datetime.fromisoformat(shown(database, job_id)["webhook"]["next_attempt_at"])
    assert began + timedelta(seconds=granted - 1) < due < now() + timedelta(seconds=1.1 * granted)
