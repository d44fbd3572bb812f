"""The state of webhooks: `waiting` for the job or the batch, `pending`, then `delivered` or `failed`."""

import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import Select, and_, case, delete, func, insert, select, tuple_, update

from lowpeak.service.store.columns import now
from lowpeak.service.store.database import Database
from lowpeak.service.store.statistics import count_delivery
from lowpeak.service.store.tables import OF_BATCHES, OF_JOBS, Channel, clients

_ATTEMPTS_KEPT = 50
LONGEST_RETRY_AFTER = 3600


@dataclass(frozen=True, slots=True)
class Delivery:
    #: Of the job or the batch.
    subject_id: str
    client_id: int
    turn: int
    failures: int
    url: str = field(repr=False)
    secret: str = field(repr=False)
    #: One that was replaced a short while ago, and signs too.
    old_secret: str | None = field(default=None, repr=False)
    channel: Channel = field(default=OF_JOBS, repr=False, compare=False)


@dataclass(frozen=True, slots=True)
class Outcome:
    at: datetime
    status_code: int | None = None
    error: str | None = None
    #: Whether trying again would be of no use.
    final: bool = False
    #: The seconds that the receiver asked to be left alone for.
    retry_after: float = 0


def claim_delivery(
    database: Database,
    lease_seconds: float,
    busy_clients: Collection[int],
    busy_urls: Collection[tuple[int, str]],
) -> Delivery | None:
    """Takes the webhook that is longest due. It falls due again after the lease, in case its sender dies."""
    while True:
        with database.reading() as connection:
            firsts = (
                (connection.execute(_due(c, busy_clients, busy_urls)).first(), c)
                for c in (OF_JOBS, OF_BATCHES)
            )
            due = [(row, channel) for row, channel in firsts if row]
        if not due:
            return None
        row, channel = min(due, key=lambda each: each[0].next_attempt_at)
        subject_id, client_id, turn, failures, url, secret, old_secret = row[1:]
        webhooks = channel.webhooks
        taking = update(webhooks).where(webhooks.c[channel.key] == subject_id, webhooks.c.turn == turn)
        lease = {"turn": turn + 1, "next_attempt_at": now() + timedelta(seconds=lease_seconds)}
        with database.writing() as connection:
            if connection.execute(taking.where(webhooks.c.status == "pending").values(lease)).rowcount:
                return Delivery(subject_id, client_id, turn + 1, failures, url, secret, old_secret, channel)


def _due(
    channel: Channel, busy_clients: Collection[int], busy_urls: Collection[tuple[int, str]]
) -> Select[*tuple[Any, ...]]:
    subjects, key, webhooks, _ = channel
    overlaps = and_(webhooks.c.secret.is_(None), clients.c.old_secret_signs_until > now())
    due = (
        select(
            webhooks.c.next_attempt_at,
            webhooks.c[key],
            subjects.c.client_id,
            webhooks.c.turn,
            webhooks.c.failures,
            webhooks.c.url,
            func.coalesce(webhooks.c.secret, clients.c.webhook_secret),
            case((overlaps, clients.c.old_webhook_secret)),
        )
        .select_from(webhooks.join(subjects).join(clients))
        .where(webhooks.c.next_attempt_at <= now())
        .order_by(webhooks.c.next_attempt_at)
        .limit(1)
    )
    if busy_clients:
        due = due.where(subjects.c.client_id.not_in(busy_clients))
    if busy_urls:
        due = due.where(tuple_(subjects.c.client_id, webhooks.c.url).not_in(busy_urls))
    return due


def record_outcome(
    database: Database, delivery: Delivery, outcome: Outcome, retries: Sequence[float]
) -> None:
    change: dict[str, object] = {"status": "delivered", "next_attempt_at": None}
    if outcome.error and (outcome.final or delivery.failures >= len(retries)):
        change["status"] = "failed"
    elif outcome.error:
        # Jitter spreads out the retries that one outage has lined up.
        seconds = max(retries[delivery.failures], min(outcome.retry_after, LONGEST_RETRY_AFTER))
        delay = timedelta(seconds=seconds * random.uniform(1, 1.1))
        change = {"failures": delivery.failures + 1, "next_attempt_at": now() + delay}
    (subjects, key, webhooks, attempts), subject_id = delivery.channel, delivery.subject_id
    attempt = {"at": outcome.at, "status_code": outcome.status_code, "error": outcome.error}
    with database.writing() as connection:
        subject = select(subjects.c.id).where(subjects.c.id == subject_id)
        if connection.scalar(subject.with_for_update(read=True, key_share=True)) is None:
            return
        current = update(webhooks).where(webhooks.c[key] == subject_id, webhooks.c.turn == delivery.turn)
        connection.execute(current.values(change))
        connection.execute(insert(attempts), {key: subject_id, "turn": delivery.turn, **attempt})
        if delivery.turn > _ATTEMPTS_KEPT:
            forgotten = attempts.c.turn <= delivery.turn - _ATTEMPTS_KEPT
            connection.execute(delete(attempts).where(attempts.c[key] == subject_id, forgotten))
        count_delivery(connection, "failed" if outcome.error else "delivered")


def send_again(database: Database, subject_id: str, channel: Channel = OF_JOBS) -> bool:
    """Starts the attempts afresh. False if the job or the batch has no webhook, or has not ended."""
    webhooks = channel.webhooks
    again = update(webhooks).where(webhooks.c[channel.key] == subject_id, webhooks.c.status != "waiting")
    with database.writing() as connection:
        change = again.values(status="pending", next_attempt_at=now(), failures=0, turn=webhooks.c.turn + 1)
        return bool(connection.execute(change).rowcount)
