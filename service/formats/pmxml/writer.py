"""Writes new starts into the Primavera XML that a plan came from, and keeps the rest of it."""

from lxml import etree

from lowpeak.service.formats.decoding.markup import Element, local_name
from lowpeak.service.formats.exporting.placement import Placement
from lowpeak.service.formats.plans.warnings import ImportWarnings
from lowpeak.service.formats.pmxml.elements import free_key, new_element, tag_like
from lowpeak.service.formats.pmxml.notebook import write_notes
from lowpeak.service.formats.pmxml.reader import read_pmxml
from lowpeak.service.formats.pmxml.rows import XmlRow
from lowpeak.service.formats.primavera.changes import changes_for
from lowpeak.service.formats.primavera.notes import notes_for
from lowpeak.service.formats.primavera.rows import CONSTRAINT_NAMES

_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"


def rewrite_pmxml(text: str, project_id: str | None, placement: Placement) -> bytes:
    file = read_pmxml(text, project_id, ImportWarnings(), keeps_tree=True)
    changes = changes_for(file, placement)
    for row, cells in (changes.activities | changes.assignments).items():
        for column, value in cells.items():
            _write(row, column, value)
    tree = file.rows[0].element.getroottree()
    if changes.links:
        last = {row["proj_id"]: row.element for row in file.tables["TASKPRED"]}
        for key, (activity, before) in enumerate(changes.links, free_key(tree.getroot(), "Relationship")):
            link = _link(key, activity, before)
            if activity["proj_id"] in last:
                last[activity["proj_id"]].addnext(link)
            else:
                parent = activity.element.getparent()
                assert parent is not None
                parent.append(link)
                parent.extend(parent.findall("{*}ScheduleOptions"))  # Those stay last.
            last[activity["proj_id"]] = link
    for dropped in changes.dropped_links:
        dropped.element.getparent().remove(dropped.element)  # type: ignore[union-attr]
    for topic, notes in notes_for(file, placement.project, changes.marks).items():
        write_notes(tree.getroot(), topic, notes)
    return etree.tostring(tree, encoding="UTF-8", xml_declaration=True)


def _write(row: XmlRow, column: str, value: str) -> None:
    """The first of a column's fields is added if it is missing. The others only repeat it."""
    value = CONSTRAINT_NAMES.get(value, value)
    if "date" in column and len(value) == len("2027-03-01 08:00"):
        value = f"{value.replace(' ', 'T')}:00"
    for place, name in enumerate(row.fields[column]):
        field = row.element.find("{*}" + name)
        if field is None and value and not place:
            field = _added(row.element, name)
        if field is None or (place and not field.text):
            continue
        field.text = value or None
        field.attrib.pop(_NIL, "")
        if not value:
            field.set(_NIL, "true")


def _added(parent: Element, name: str) -> Element:
    """The schema has plain fields in alphabetical order, and then those with fields of their own."""
    field = etree.SubElement(parent, tag_like(parent, name))
    for sibling in parent.iterchildren("{*}*"):
        if len(sibling) or local_name(sibling).lower() > name.lower():
            sibling.addprevious(field)
            break
    return field


def _link(key: int, activity: XmlRow, before: XmlRow) -> Element:
    fields = {
        "Lag": "0",
        "ObjectId": str(key),
        "PredecessorActivityObjectId": before["task_id"],
        "PredecessorProjectObjectId": before["proj_id"],
        "SuccessorActivityObjectId": activity["task_id"],
        "SuccessorProjectObjectId": activity["proj_id"],
        "Type": "Finish to Start",
    }
    return new_element(activity.element, "Relationship", fields)
