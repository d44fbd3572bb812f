"""Tells a file's format by its content."""

import re
from typing import NamedTuple

from service.formats.refusal import refusal
from service.formats.sizes import MAX_FILE_BYTES, check_size
from service.formats.text import Decoded, decode

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
READABLE = (
    "project JSON, Primavera XER, MS Project XML, GanttProject, CSV, Excel, PSPLIB, Patterson, "
    "and RACP or XCSP instances"
)
_SAVE_AS_XML = "open it, choose File > Save As, pick the type 'XML Format (*.xml)', and use that file"
_UNREADABLE = (
    (b"\xac\xed\x00\x05", f"This is a ProjectLibre file. In ProjectLibre, {_SAVE_AS_XML}."),
    (b"MPX,", f"This is an MPX file. In MS Project or ProjectLibre, {_SAVE_AS_XML}."),
    (b"MPX;", f"This is an MPX file. In MS Project or ProjectLibre, {_SAVE_AS_XML}."),
    (b"%PDF", "This is a PDF, which holds no links. Export the plan itself as XER, XML or a sheet."),
    (b"\x1f\x8b", "The file is compressed with gzip. Unpack it first."),
)


class Recognised(NamedTuple):
    #: workbook, json, xml, xer, psplib, dzn, patterson or csv.
    kind: str
    decoded: Decoded


def recognise(data: bytes, encoding: str | None, filename: str = "") -> Recognised:
    check_size(len(data), MAX_FILE_BYTES, "bytes")
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("The workbook is protected by a password. Save a copy without one.")
        is_workbook = any(f"{name}\0".encode("utf-16-le") in data for name in ("Workbook", "Book"))
        if b"MSProject" in data or not is_workbook or filename.lower().endswith(".mpp"):
            raise refusal(f"This looks like a binary MS Project file (.mpp). In MS Project, {_SAVE_AS_XML}.")
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return Recognised("workbook", Decoded("", "utf-8"))
    for start, advice in _UNREADABLE:
        if data.startswith(start):
            raise refusal(advice)
    decoded = decode(data, encoding)
    # DOS ended text with Ctrl-Z, and Primavera pads some cells with zero bytes.
    text = decoded.text.lstrip("\ufeff").rstrip("\x1a\0")
    head = text.lstrip()[:10_000]
    if not head:
        raise refusal("The file is empty.")
    if head.startswith(("ERMHDR", "%T\t")):
        return Recognised("xer", decoded._replace(text=text.replace("\0", "")))
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise refusal(
            f"Line {line} has a zero byte, so the file is damaged or binary. These can be read: {READABLE}."
        )
    kind = _kind_of_text(head)
    if kind in ("psplib", "dzn"):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Recognised(kind, decoded._replace(text=text))


def _kind_of_text(head: str) -> str:
    # JSON under a comment or in a code fence is malformed JSON, and no sheet.
    if re.match(r"(?:(?://|/\*|```).*\s+)?\{|\[\s*(?:[\[\]{\"\d]|$)", head):
        return "json"
    if re.match(r"<[?!]|<[\w:]+[\s>/]", head):
        return "xml"
    if "PRECEDENCE RELATIONS" in head or "jobs (incl. supersource" in head:
        return "psplib"
    if re.search(r"(?:^|;)[ \t]*(?:t_max|n_res|n_tasks)[ \t]*=", head.replace("\r", "\n"), re.MULTILINE):
        return "dzn"
    return "patterson" if re.match(r"[0-9]{1,9}\s+[0-9]{1,9}\s+[0-9]+\s+[-0-9]", head) else "csv"
