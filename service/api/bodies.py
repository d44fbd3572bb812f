"""Reads a JSON or a multipart request into one shape."""

import hashlib
import re
import shutil
import tempfile
from dataclasses import dataclass, field
from typing import IO, Any

import simplejson
from flask import request
from werkzeug.exceptions import ClientDisconnected, RequestEntityTooLarge
from werkzeug.formparser import FormDataParser

from lowpeak.service.api.problems import Problem
from lowpeak.service.api.turns import LARGE_BYTES, take_turn
from lowpeak.service.formats.decoding.sizes import MAX_FILE_BYTES
from lowpeak.service.intake import File
from lowpeak.service.project import exact_json
from lowpeak.service.project.faults import Fault, InvalidInput, pointer_to
from lowpeak.service.validation.scalars import kind_of

MAX_JSON_BYTES = 32 * 2**20
MAX_PARTS = 100
FILE_PARTS = ("file", "prices")
_JSON_PARTS = (
    "project",
    "options",
    "adjustments",
    "read_options",
    "schedule",
    "scenarios",
    "metadata",
    "priority",
)
#: A generated client sends a part for each item of a list.
_LIST_PARTS = ("tags", "scenarios")
#: Parts whose value may be plain text in place of JSON.
_PLAIN_PARTS = ("kind", "tags", "webhook", "start_from", "what_if")


@dataclass(frozen=True, slots=True)
class Body:
    members: dict[str, Any]
    files: dict[str, File] = field(default_factory=dict)

    def digest(self) -> str:
        """The same for requests that differ only in spacing, key order or multipart boundary."""
        files = {part: hashlib.sha256(file.data).hexdigest() for part, file in self.files.items()}
        text = simplejson.dumps([self.members, files], use_decimal=True, sort_keys=True, allow_nan=True)
        return hashlib.sha256(text.encode()).hexdigest()


def read_body(most_parts: int = MAX_PARTS) -> Body:
    """A large one waits for its turn."""
    is_upload = _is_upload()
    limit = MAX_FILE_BYTES if is_upload else MAX_JSON_BYTES
    # One byte over tells a chunked body that is too long from one that just fits.
    request.max_content_length = limit + 1
    with tempfile.SpooledTemporaryFile(LARGE_BYTES) as spool:
        try:
            # Received before it takes its turn, so that a slow sender holds up no one.
            shutil.copyfileobj(request.stream, spool)
            if spool.tell() > limit:
                raise RequestEntityTooLarge
            if spool.tell() > LARGE_BYTES:
                take_turn()
            spool.seek(0)
            return _multipart(spool, most_parts) if is_upload else _json(spool.read())
        except ClientDisconnected:
            raise Problem(400, "The body stopped before its end.") from None
        except RequestEntityTooLarge:
            upload = f"An upload may have at most {limit >> 20} MiB, in at most {most_parts:,} parts."
            raise Problem(
                413, upload if is_upload else f"A JSON body may have at most {limit >> 20} MiB."
            ) from None


def _is_upload() -> bool:
    if request.headers.get("Content-Encoding", "identity") != "identity":
        raise Problem(415, "The body must not be compressed: send it with no Content-Encoding.")
    if not request.is_json and request.mimetype != "multipart/form-data":
        given = f"not {request.mimetype[:100]}" if request.mimetype else "and none was given"
        raise Problem(415, f"The Content-Type must be application/json or multipart/form-data, {given}.")
    return not request.is_json


def _json(data: bytes) -> Body:
    members = _parsed(data, "")
    if not isinstance(members, dict):
        raise InvalidInput([Fault("", f"The body must be a JSON object, not {kind_of(members)}.")])
    return Body(members)


def _parsed(data: bytes, preface: str) -> Any:
    if len(data) > MAX_JSON_BYTES:
        raise Problem(413, f"{preface}JSON may have at most {MAX_JSON_BYTES >> 20} MiB.")
    try:
        return exact_json.loads(data)
    except exact_json.MalformedJson as error:
        if isinstance(error, exact_json.TooDeep):
            raise InvalidInput([Fault("", f"{preface}{error}")]) from None
        raise Problem(400, f"{preface}{error}") from None


def _multipart(stream: IO[bytes], most_parts: int) -> Body:
    if not request.mimetype_params.get("boundary"):
        raise Problem(400, "The multipart Content-Type has no boundary. Let your client set that header.")
    parser = FormDataParser(max_form_parts=most_parts, silent=False)
    try:
        _, texts, uploads = parser.parse(stream, request.mimetype, None, request.mimetype_params)
    except ValueError:
        raise Problem(400, "The multipart body is malformed or cut short.") from None
    parts = [(name, File("", text.encode()), False) for name, text in texts.items(multi=True)]
    for name, upload in uploads.items(multi=True):
        with upload.stream:
            parts.append((name, File(upload.filename or "", upload.read()), True))

    body, faults = Body({}), []
    for name, part, is_file in parts:
        if not part.name and not part.data:
            continue  # A form sends its blank fields too.
        if name in FILE_PARTS and not is_file:
            faults.append(Fault(f"/{name}", f"Must be sent as a file. With curl: -F {name}=@PATH."))
        elif name in _LIST_PARTS:
            items = _member(name, part.data)
            body.members.setdefault(name, []).extend(items if isinstance(items, list) else [items])
        elif name in body.members or name in body.files:
            faults.append(Fault(pointer_to("", name), "This part stands more than once."))
        elif name in FILE_PARTS:
            body.files[name] = part
        else:
            body.members[name] = _member(name, part.data)
    if faults:
        raise InvalidInput(faults)
    return body


def _member(name: str, data: bytes) -> Any:
    if name == "name":
        return data.decode(errors="replace")
    if name in _PLAIN_PARTS and not re.match(rb'\s*\[\s*["\]]' if name == "tags" else rb"\s*\{", data):
        text = data.decode(errors="replace")
        return {"url": text} if name == "webhook" else text
    if name not in (*_JSON_PARTS, *_PLAIN_PARTS):
        return None  # The schema names it as unknown.
    return _parsed(data, f"In the part `{name}`: ")
