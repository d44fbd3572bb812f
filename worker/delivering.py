"""Sends the webhooks that are due, each on its own thread, so that a slow receiver delays only itself."""

import threading
import time
from collections import Counter

from lowpeak.service.project import exact_json
from lowpeak.service.project.exact_json import Document
from lowpeak.service.settings.environment import Settings
from lowpeak.service.settings.logs import job_log, log
from lowpeak.service.store import deliveries
from lowpeak.service.store.batches import find_batch
from lowpeak.service.store.columns import now
from lowpeak.service.store.database import Database, DatabaseUnavailable
from lowpeak.service.store.deliveries import Delivery, Outcome
from lowpeak.service.store.lookup import find_job
from lowpeak.service.store.tables import OF_JOBS
from lowpeak.worker.sending import send

_MOST_AT_ONCE = 200
_MOST_FOR_A_CLIENT = 40
_MOST_FOR_A_URL = 8
_LEASE_MARGIN_SECONDS = 3


class Dispatcher:
    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._settings = settings
        self._under_way: set[Delivery] = set()
        self.bell = threading.Event()

    def run(self) -> None:
        while True:
            self.bell.clear()
            try:
                while delivery := self._claim():
                    self._under_way.add(delivery)
                    threading.Thread(target=self._deliver, args=(delivery,), daemon=True).start()
            except DatabaseUnavailable:
                log.debug("no webhook is sent while the database is away")
            self.bell.wait(self._settings.sweep_seconds)

    def drain(self, seconds: float) -> None:
        """Gives deliveries that are under way time to be recorded, so that they are not sent twice."""
        deadline = time.monotonic() + seconds
        while self._under_way and time.monotonic() < deadline:
            time.sleep(0.02)

    def _claim(self) -> Delivery | None:
        under_way = self._under_way.copy()
        if len(under_way) >= _MOST_AT_ONCE:
            return None
        clients = Counter(delivery.client_id for delivery in under_way)
        urls = Counter((delivery.client_id, delivery.url) for delivery in under_way)
        return deliveries.claim_delivery(
            self._database,
            self._settings.webhook_timeout + _LEASE_MARGIN_SECONDS,
            busy_clients=[client for client, count in clients.items() if count >= _MOST_FOR_A_CLIENT],
            busy_urls=[url for url, count in urls.items() if count >= _MOST_FOR_A_URL],
        )

    def _deliver(self, delivery: Delivery) -> None:
        journal = job_log(delivery.subject_id)
        try:
            find = find_job if delivery.channel is OF_JOBS else find_batch
            base_url = self._settings.public_url.rstrip("/")
            if subject := find(self._database, delivery.client_id, delivery.subject_id, base_url):
                outcome = self._send(delivery, subject)
                deliveries.record_outcome(self._database, delivery, outcome, self._settings.webhook_retries)
                if outcome.error:
                    journal.warning("webhook not delivered: %s", outcome.error)
                else:
                    journal.info("webhook delivered")
        except Exception:
            journal.exception("webhook left to be sent again")
        finally:
            self._under_way.discard(delivery)
            self.bell.set()

    def _send(self, delivery: Delivery, subject: Document) -> Outcome:
        """A fault of our own counts as an attempt too, or it would be repeated unseen and for ever."""
        # Without the webhook's own state, every attempt has the same body.
        del subject["webhook"]
        kind = "job" if delivery.channel is OF_JOBS else "batch"
        event = {"type": f"{kind}.{subject['status']}", "timestamp": subject["finished_at"], "data": subject}
        secrets = [delivery.secret, *filter(None, [delivery.old_secret])]
        try:
            return send(
                delivery.url, secrets, f"msg_{subject['id']}", exact_json.dumps(event), self._settings
            )
        except Exception:
            job_log(delivery.subject_id).exception("the webhook could not be sent")
            return Outcome(now(), error="It could not be sent. The service's log has the cause.")
