"""Writes notes into the activities' notebooks, under a topic of their own."""

from collections.abc import Mapping

from lowpeak.service.formats.decoding.markup import Element
from lowpeak.service.formats.pmxml.elements import free_key, new_element
from lowpeak.service.formats.pmxml.rows import XmlRow


def write_notes(root: Element, name: str, notes: Mapping[XmlRow, str]) -> None:
    """By activity. They replace those that an earlier writing left under the topic."""
    if not (any(notes.values()) or name in (each.text for each in root.iterfind("{*}NotebookTopic/{*}Name"))):
        return
    topic, tasks = _topic_key(root, name), {activity["task_id"] for activity in notes}
    for note in root.findall("{*}Project/{*}ActivityNote"):
        if (
            note.findtext("{*}NotebookTopicObjectId") == topic
            and note.findtext("{*}ActivityObjectId") in tasks
        ):
            note.getparent().remove(note)  # type: ignore[union-attr]
    for key, (activity, html) in enumerate(
        (note for note in notes.items() if note[1]), free_key(root, "ActivityNote")
    ):
        fields = {
            "ActivityObjectId": activity["task_id"],
            "Note": html,
            "NotebookTopicObjectId": topic,
            "ObjectId": str(key),
            "ProjectObjectId": activity["proj_id"],
        }
        # The schema has a project's notes after these.
        earlier = ("{*}Activity", "{*}ResourceAssignment", "{*}ActivityExpense", "{*}ActivityNote")
        project = activity.element.getparent()
        assert project is not None
        next(project.iterchildren(*earlier, reversed=True)).addnext(new_element(root, "ActivityNote", fields))


def _topic_key(root: Element, name: str) -> str:
    for topic in root.iterchildren("{*}NotebookTopic"):
        if topic.findtext("{*}Name") == name:
            return topic.findtext("{*}ObjectId", "")
    key = str(free_key(root, "NotebookTopic"))
    fields = {"AvailableForActivity": "1", "Name": name, "ObjectId": key, "SequenceNumber": key}
    later = root.iterchildren("{*}NotebookTopic", "{*}OBS", "{*}Calendar", "{*}Resource", "{*}Project")
    next(later, root[0]).addprevious(new_element(root, "NotebookTopic", fields))
    return key
