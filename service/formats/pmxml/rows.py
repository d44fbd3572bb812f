"""An element of Primavera's XML, read as the row that an XER file would have for it."""

from collections.abc import Mapping
from functools import cache, lru_cache
from itertools import chain

from lowpeak.service.formats.decoding.markup import Element
from lowpeak.service.formats.decoding.refusal import refusal
from lowpeak.service.formats.pmxml.fields import CODES, LAYOUTS
from lowpeak.service.formats.primavera.rows import CONSTRAINT_NAMES, Row
from lowpeak.service.project.phrases import listed, quoted


class XmlRow(Row):
    __slots__ = ("cells", "element", "fields")

    def __init__(
        self, element: Element, fields: Mapping[str, tuple[str, ...]], cells: dict[str, str]
    ) -> None:
        super().__init__(element.sourceline or 0)  # type: ignore[arg-type]
        self.element, self.fields, self.cells = element, fields, cells

    def __getitem__(self, column: str) -> str:
        text = self.cells.get(column, "")
        if not text or column not in CODES:
            return text
        if (code := _codes(column).get(" ".join(text.casefold().split()))) is None:
            known = listed(CODES[column])
            raise refusal(
                f"On line {self.line}, {self.label(column)} is {quoted(text)}, and none of: {known}."
            )
        return code

    def has(self, column: str) -> bool:
        return column in self.fields

    def override(self, column: str, value: str) -> None:
        self.cells[column] = CONSTRAINT_NAMES.get(value, value)

    def label(self, column: str) -> str:
        return self.fields.get(column, (column,))[0]


def row_of(element: Element, namespace: str, name: str) -> XmlRow:
    tags, places = _places(namespace, name)
    children = element.iter(*tags) if name == "ResourceCurve" else element.iterchildren(*tags)
    found = {child.tag: _around_comments(child) if len(child) else child.text for child in children}
    cells = {column: kept for column, tag in places if (text := found.get(tag)) and (kept := text.strip())}
    return XmlRow(element, LAYOUTS[name].columns, cells)


def _around_comments(field: Element) -> str:
    return (field.text or "") + "".join(part.tail or "" for part in field)


@cache
def _codes(column: str) -> dict[str, str]:
    return {word.casefold(): code for word, code in CODES[column].items()}


@lru_cache(64)
def _places(namespace: str, name: str) -> tuple[set[str], list[tuple[str, str]]]:
    """The tags that are read, and each column with each of its tags, the best last."""
    columns = LAYOUTS[name].columns
    places = [(column, namespace + field) for column, fields in columns.items() for field in reversed(fields)]
    return {namespace + field for field in chain(*columns.values())}, places
