"""The `LOWPEAK_*` environment variables."""

import math
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from ipaddress import IPv4Network, IPv6Network, ip_network
from typing import Any
from urllib.parse import urlsplit

_HOUR = 3600.0


class SetupError(Exception):
    """Something that the operator must put right. The message says what, and holds no secret."""


@dataclass(frozen=True, slots=True)
class Settings:
    database_url: str = field(default="", repr=False)
    broker_url: str = field(default="", repr=False)
    public_url: str = ""
    webhook_allow: tuple[IPv4Network | IPv6Network, ...] = ()
    webhook_timeout: float = 15
    webhook_retries: tuple[float, ...] = (
        2,
        5,
        15,
        60,
        300,
        1800,
        2 * _HOUR,
        4 * _HOUR,
        8 * _HOUR,
        10 * _HOUR,
    )
    stall_seconds: float = 15
    sweep_seconds: float = 1
    max_queued: int = 10_000
    keep_days: float | None = None
    max_time_limit: float | None = None
    max_threads: int | None = None
    #: For each key, as `max_queued` is.
    max_running: int | None = None
    webhook_proxy: str = field(default="", repr=False)

    @property
    def prefix(self) -> str:
        """The path that the service stands under, or nothing."""
        return urlsplit(self.public_url).path.rstrip("/")


def read_settings(*required: str, environment: Mapping[str, str] = os.environ) -> Settings:
    values = {}
    for name, (parse, expected) in _VARIABLES.items():
        variable = f"LOWPEAK_{name.upper()}"
        if text := environment.get(variable, "").strip():
            try:
                values[name] = parse(text)
            except ValueError:
                raise SetupError(f"{variable} must be {expected}.") from None
        elif name in required:
            raise SetupError(f"Set {variable} to {expected}. `lowpeak serve` needs no settings.")
    return Settings(**values)


def _positive(text: str) -> float:
    number = float(text)
    if not (math.isfinite(number) and 0 < number <= 1e9):
        raise ValueError(text)
    return number


def _url(*schemes: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text.partition("://")[0] not in schemes:
            raise ValueError
        return text

    return parse


def _http_url(*schemes: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        parts = urlsplit(_url(*schemes)(text))
        if not parts.hostname or parts.port == 0:
            raise ValueError
        return text

    return parse


def _each(parse: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    return lambda text: tuple(parse(item.strip()) for item in text.split(","))


_SECONDS = (_positive, "a number of seconds above 0")
_COUNT = (lambda text: int(_positive(str(int(text)))), "a whole number above 0")
_VARIABLES: dict[str, tuple[Callable[[str], Any], str]] = {
    "database_url": (
        _url("postgresql", "postgres", "postgresql+psycopg", "sqlite"),
        "a URL like postgresql://user:password@host/lowpeak or sqlite:///lowpeak.db",
    ),
    "broker_url": (_url("redis", "rediss", "redis+socket"), "a URL like redis://:password@host:6379/0"),
    "public_url": (_http_url("http", "https"), "a URL like https://lowpeak.example.com"),
    "webhook_allow": (
        _each(lambda text: ip_network(text, strict=False)),
        "addresses or networks separated by commas, like 10.1.0.0/16,127.0.0.1",
    ),
    "webhook_timeout": _SECONDS,
    "webhook_retries": (_each(_positive), "seconds separated by commas, like 5,60,3600"),
    "stall_seconds": _SECONDS,
    "sweep_seconds": _SECONDS,
    "max_queued": _COUNT,
    "max_time_limit": _SECONDS,
    "max_threads": _COUNT,
    "max_running": _COUNT,
    "webhook_proxy": (_http_url("http"), "a URL like http://user:password@proxy:3128"),
    "keep_days": (lambda text: min(_positive(text), 36_500), "a number of days above 0"),
}
