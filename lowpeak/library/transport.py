"""Calls to a service over HTTP. Each is safe to repeat, and is repeated while the service is away or busy."""

import random
import re
import ssl
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from http.client import HTTPException
from ipaddress import ip_address
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, ProxyHandler, Request, build_opener

from lowpeak.library.errors import InvalidInput, ServiceError, refusal
from lowpeak.service.intake import File
from lowpeak.service.project import exact_json
from lowpeak.service.project.faults import Fault

_PASSING = (429, 502, 503, 504)
_RETRY_SECONDS = 60
#: A service that has never answered is more likely a wrong address than one that is starting again.
_FIRST_CONTACT_SECONDS = 3
_LONGEST_PAUSE = 5
#: Where the members of a request stand among a caller's arguments. The first that fits is taken.
_ARGUMENTS = {
    "/project": "",
    "/file": "",
    "/options": "",
    "/adjustments": "",
    "/read_options": "",
    "/prices": "/price_sheet",
    "/start_from/starts": "/start_from",
    "/webhook/url": "/webhook",
    "/webhook/secret": "/webhook_secret",
}


class _NoRedirects(HTTPRedirectHandler):
    """A redirect would take the key to another host, and turn a POST into a GET."""

    def redirect_request(self, *_: Any) -> None:
        return None


class Transport:
    def __init__(self, url: str, key: str | None, timeout: float, retry_seconds: float | None) -> None:
        self.url, self._timeout, self._retry_seconds = url.strip().rstrip("/"), timeout, retry_seconds
        self._is_local = _is_loopback(_host_of(self.url))
        key = (key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise refusal("/key", "Must be the key as `lowpeak keys create` printed it.")
        self._headers = {"Authorization": f"Bearer {key}"} if key else {}
        self._has_answered = False

    def json(self, method: str, path: str, body: bytes | None = None, **headers: str) -> Any:
        with suppress(exact_json.MalformedJson):
            if isinstance(answer := exact_json.loads(self.call(method, path, body, **headers)), dict):
                return answer
        raise ServiceError(f"What answers at {self.url} is not lowpeak.", "unexpected_answer")

    def post(self, path: str, members: Mapping[str, Any], files: Mapping[str, File], **headers: str) -> Any:
        if files:
            body, media_type = _multipart(members, files)
        else:
            body, media_type = _encoded(members), "application/json"
        return self.json("POST", path, body, Content_Type=media_type, **headers)

    def call(self, method: str, path: str, body: bytes | None = None, **headers: str) -> bytes:
        named = self._headers | {name.replace("_", "-"): value for name, value in headers.items()}
        # A proxy that the environment names could not reach our loopback.
        opener = build_opener(_NoRedirects, ProxyHandler({} if self._is_local else None))
        failing_since, pause = None, 0.1
        while True:
            try:
                request = Request(self.url + path, body, named, method=method)
                with opener.open(request, timeout=self._timeout) as response:
                    self._has_answered = True
                    return bytes(response.read())
            except HTTPError as answer:
                self._has_answered = True
                error, asked = self._error_of(answer), answer.headers.get("Retry-After", "")
                may_pass, least = answer.code in _PASSING, int(asked) if asked.isdecimal() else 0
            except (OSError, HTTPException) as failure:
                cause = getattr(failure, "reason", failure)
                error = ServiceError(f"No answer from {self.url}: {cause}. Is it running?", "unreachable")
                may_pass, least = not isinstance(cause, ssl.SSLCertVerificationError), 0
            failing_since = failing_since or time.monotonic()
            seconds = max(least, pause * random.SystemRandom().uniform(0.5, 1))
            if not may_pass or time.monotonic() + seconds > failing_since + self._patience():
                raise error
            time.sleep(seconds)
            pause = min(pause * 2, _LONGEST_PAUSE)

    def _patience(self) -> float:
        if self._retry_seconds is not None:
            return self._retry_seconds
        return _RETRY_SECONDS if self._has_answered else _FIRST_CONTACT_SECONDS

    def _error_of(self, answer: HTTPError) -> Exception:
        with answer, suppress(exact_json.MalformedJson, OSError, HTTPException, KeyError, TypeError):
            problem = exact_json.loads(answer.read())
            if problem["code"] == "invalid_request":
                return InvalidInput(map(_fault_of, problem["errors"]))
            hint = " Give it as Client(url, key=...)." if answer.code == 401 and not self._headers else ""
            return ServiceError(problem["detail"] + hint, problem["code"], answer.code)
        moved = f" It points to {answer.headers['Location']}." if "Location" in answer.headers else ""
        detail = f"{self.url} answered {answer.code} {answer.reason}, and not as lowpeak does.{moved}"
        return ServiceError(detail, "unexpected_answer", answer.code)


def _fault_of(error: Mapping[str, Any]) -> Fault:
    pointer = _as_argument(error["pointer"])
    return Fault(pointer, error["detail"], error.get("place", ""), error.get("read_options"))


def _host_of(url: str) -> str:
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.username:
            return parts.hostname
    raise refusal(
        "/url", "Must be an http or https address with no user name, such as http://127.0.0.1:8000."
    )


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback
    return host == "localhost"


def _as_argument(pointer: str) -> str:
    if scenario := re.match(r"/scenarios/[0-9]+", pointer):
        return scenario[0] + _as_argument(pointer[scenario.end() :])
    for member, argument in _ARGUMENTS.items():
        if f"{pointer}/".startswith(f"{member}/"):
            return argument + pointer.removeprefix(member)
    return pointer


def _encoded(value: Any) -> bytes:
    return exact_json.dumps(value).encode()


def _multipart(members: Mapping[str, Any], files: Mapping[str, File]) -> tuple[bytes, str]:
    boundary = uuid.uuid4().hex
    parts = [
        (f'name="{name}"', value.encode() if isinstance(value, str) else _encoded(value))
        for name, value in members.items()
    ]
    for name, file in files.items():
        filename = "".join(c if c.isprintable() and c not in '"\\' else "_" for c in file.name)
        parts.append((f'name="{name}"; filename="{filename or name}"', file.data))
    body = b"".join(
        f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
        for names, content in parts
    )
    return body + f"--{boundary}--\r\n".encode(), f"multipart/form-data; boundary={boundary}"
