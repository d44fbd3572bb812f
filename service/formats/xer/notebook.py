"""Writes notes into the activities' notebooks, under a topic of their own."""

from collections.abc import Mapping

from lowpeak.service.formats.xer.tables import XerRow

_TOPIC_COLUMNS = ("memo_type_id", "seq_num", "eps_flag", "proj_flag", "wbs_flag", "task_flag", "memo_type")
_NOTE_COLUMNS = ("memo_id", "task_id", "memo_type_id", "proj_id", "task_memo")


class _Table:
    """One that is missing is added before the table `before`, as P6 reads them in order."""

    def __init__(self, lines: list[str], name: str, columns: tuple[str, ...], before: str) -> None:
        self._lines, self._ending = lines, lines[0][len(lines[0].rstrip("\r\n")) :]
        heads = {
            line.strip()[2:].strip().upper(): place for place, line in enumerate(lines) if line[:2] == "%T"
        }
        if (head := heads.get(name)) is None:
            ends = (place for place, line in enumerate(lines) if line[:2] == "%E")
            head = heads.get(before) or next(ends, len(lines))
            lines[head - 1] = lines[head - 1] and lines[head - 1].rstrip("\r\n") + self._ending
            lines[head:head] = [self._line("%T", name), self._line("%F", *columns)]
        self._first, self._columns = head + 2, lines[head + 1].lower().split()[1:]
        following = (place for place in range(self._first, len(lines)) if lines[place][:2] in ("%T", "%E"))
        self.rows = {
            place: dict(zip(self._columns, lines[place].rstrip("\r\n").split("\t")[1:], strict=False))
            for place in range(self._first, next(following, len(lines)))
            if lines[place][:2] == "%R"
        }

    def _line(self, *cells: str) -> str:
        return "\t".join(cells) + self._ending

    def free_key(self, column: str) -> int:
        return 1 + max(
            (int(key) for row in self.rows.values() if (key := row.get(column, "")).isdecimal()), default=0
        )

    def add(self, rows: list[dict[str, str]]) -> None:
        written = (self._line("%R", *(row.get(column, "") for column in self._columns)) for row in rows)
        self._lines[self._first : self._first] = written


def write_notes(lines: list[str], name: str, notes: Mapping[XerRow, str]) -> None:
    """By activity. They replace those that an earlier writing left under the topic. Line numbers change."""
    if not (any(notes.values()) or any(name in line for line in lines)):
        return
    topics = _Table(lines, "MEMOTYPE", _TOPIC_COLUMNS, before="PROJECT")
    topic = next((row["memo_type_id"] for row in topics.rows.values() if row.get("memo_type") == name), None)
    if topic is None:
        topic = str(topics.free_key("memo_type_id"))
        topics.add([dict(zip(_TOPIC_COLUMNS, (topic, topic, "N", "N", "N", "Y", name), strict=True))])
    table, tasks = (
        _Table(lines, "TASKMEMO", _NOTE_COLUMNS, before="TASKPRED"),
        {row["task_id"] for row in notes},
    )
    for place, row in table.rows.items():
        if row.get("memo_type_id") == topic and row.get("task_id") in tasks:
            lines[place] = ""
    rows = (
        (str(key), task["task_id"], topic, task["proj_id"], html)
        for key, (task, html) in enumerate(
            (note for note in notes.items() if note[1]), table.free_key("memo_id")
        )
    )
    table.add([dict(zip(_NOTE_COLUMNS, row, strict=True)) for row in rows])
