"""The loop that makes the queue agree with the database."""

import time

from lowpeak.service.settings.environment import Settings
from lowpeak.service.settings.logs import log
from lowpeak.service.store import sweeping
from lowpeak.service.store.broker import Broker
from lowpeak.service.store.database import Database, DatabaseUnavailable

#: More than the workers can take before the next sweep.
_MOST_MESSAGES = 1000


def sweep_forever(database: Database, broker: Broker, settings: Settings) -> None:
    in_touch_since: float | None = time.monotonic()
    while True:
        try:
            sweeping.enforce_cancellations(database)
            in_touch_since = in_touch_since or time.monotonic()
            # After an outage, workers are silent through no fault of their own, and get time to report.
            if time.monotonic() - in_touch_since >= settings.stall_seconds / 2:
                sweeping.recover_stalled(database, settings.stall_seconds)
            sweeping.finish_batches(database)
            broker.announce_missing(sweeping.count_queued(database, _MOST_MESSAGES, settings.max_running))
            if settings.keep_days:
                sweeping.expire(database, settings.keep_days)
        except DatabaseUnavailable as error:
            if in_touch_since:
                log.warning("the database is away: %s", error)
            in_touch_since = None
        time.sleep(settings.sweep_seconds)
