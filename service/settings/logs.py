"""Logs as one JSON object a line, on standard error."""

import json
import logging
import threading
from datetime import UTC, datetime


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage().strip(),
        }
        if job_id := getattr(record, "job_id", None):
            entry["job_id"] = job_id
        if record.exc_info:
            entry["exception"] = self.formatException(record.exc_info)
        return json.dumps(entry)


def _log_death(death: threading.ExceptHookArgs) -> None:
    log.error("the thread %s died", death.thread and death.thread.name, exc_info=death.exc_value)


def log_as_json() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("lowpeak").setLevel(logging.INFO)
    logging.captureWarnings(True)
    threading.excepthook = _log_death
    # Gunicorn and Celery's pool cut theirs off from the root.
    for name in ("gunicorn.error", "multiprocessing"):
        logger = logging.getLogger(name)
        logger.handlers, logger.propagate = [handler], False


log = logging.getLogger("lowpeak")


def job_log(job_id: str) -> "logging.LoggerAdapter[logging.Logger]":
    return logging.LoggerAdapter(log, {"job_id": job_id})
