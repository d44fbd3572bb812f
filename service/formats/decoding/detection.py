"""Tells a file's format by its content."""

import re
from typing import NamedTuple

from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.decoding.sizes import MAX_FILE_BYTES, check_size
from lowpeak.service.formats.decoding.text import Decoded, decode

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_NO_TEXT = Decoded("", "utf-8")
READABLE = (
    "project JSON, Primavera XER and XML, MS Project, ProjectLibre, Asta, GanttProject, CSV, Excel, PSPLIB, "
    "MMLIB, MPLIB, ProGen/max, Patterson, and RACP or XCSP instances"
)
#: How the files begin that MPXJ reads. An older Asta file is text, and a newer one a database.
_FOR_MPXJ = {
    "pod": re.compile(rb"\xac\xed\x00\x05"),
    "mpx": re.compile(rb"(?:\xef\xbb\xbf)?MPX[,;]"),
    "pp": re.compile(rb"\x00\x00000000|SQLite format 3"),
}
_PRIMAVERA_XML = re.compile(
    r"(?:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*>|\s)*+<(?:\w+:)?APIBusinessObjects\b", re.DOTALL
)
_UNREADABLE = (
    (b"%PDF", "This is a PDF, which holds no links. Export the plan itself as XER, XML or a sheet."),
    (b"\x1f\x8b", "The file is compressed with gzip. Unpack it first."),
)


class Recognised(NamedTuple):
    #: workbook, json, xml, xer, pmxml, mpp, mpx, pod, pp, psplib, dzn, patterson, mplib, progen or csv.
    kind: str
    decoded: Decoded


def recognise(data: bytes, encoding: str | None, filename: str = "") -> Recognised:
    check_size(len(data), MAX_FILE_BYTES, "bytes")
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise refusal("The workbook is protected by a password. Save a copy without one.")
        is_workbook = any(f"{name}\0".encode("utf-16-le") in data for name in ("Workbook", "Book"))
        if b"MSProject" in data or not is_workbook or filename.lower().endswith(".mpp"):
            return Recognised("mpp", _NO_TEXT)
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        return Recognised("workbook", _NO_TEXT)
    for kind, signature in _FOR_MPXJ.items():
        if signature.match(data):
            return Recognised(kind, _NO_TEXT)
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
    if kind in ("psplib", "dzn", "mplib", "progen"):
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Recognised(kind, decoded._replace(text=text))


def _kind_of_text(head: str) -> str:
    # JSON under a comment or in a code fence is malformed JSON, and no sheet.
    if re.match(r"(?:(?://|/\*|```).*\s+)?\{|\[\s*(?:[\[\]{\"\d]|$)", head):
        return "json"
    if re.match(r"<[?!]|<[\w:]+[\s>/]", head):
        return "pmxml" if _PRIMAVERA_XML.match(head) else "xml"
    if "PRECEDENCE RELATIONS" in head or "jobs (incl. supersource" in head:
        return "psplib"
    if re.search(r"(?:^|;)[ \t]*(?:t_max|n_res|n_tasks)[ \t]*=", head.replace("\r", "\n"), re.MULTILINE):
        return "dzn"
    if not re.match(r"[0-9]{1,9}\s+[0-9]{1,9}\s+[0-9]+\s+[-0-9]", head):
        return "csv"
    if re.search(r"\s\[-?[0-9]+\]", head):
        return "progen"
    # MPLIB names a successor by its project and its place in that.
    return "mplib" if re.search(r"\s[0-9]+:[0-9]", head) else "patterson"
