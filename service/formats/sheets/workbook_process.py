"""Run as a script: a workbook on standard input becomes JSON on standard output.

The library lays a sheet out as one dense grid, and aborts the process if that does not fit in memory.
A few bytes can describe such a sheet, so it runs apart from the caller, under a cap.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from datetime import date, time, timedelta

_MOST_MEMORY = 2 << 30
TOO_LARGE = 3
#: A formula that a script wrote and no spreadsheet has worked out yet.
_UNCALCULATED = re.compile(rb'<c (r="\w+")(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def _cell(value: object) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value) if isinstance(value, bool) else value


def _with_errors_as_text(data: bytes) -> io.BytesIO:
    """The library gives #REF! as an empty cell, which would pass for no link or no demand."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(output, "w") as copy:
        for name in source.namelist():
            content = source.read(name)
            if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                content = content.replace(b' t="e"', b' t="str"')
                content = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#UNCALCULATED!</v></c>', content)
            copy.writestr(name, content)
    output.seek(0)
    return output


def main(most_cells: int) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    workbook = CalamineWorkbook.from_filelike(_with_errors_as_text(sys.stdin.buffer.read()))
    sheets: dict[str, list[list[object]] | None] = {}
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            if most_cells < 0:
                sys.exit(TOO_LARGE)
            sheets[about.name] = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
        elif about.typ == SheetTypeEnum.WorkSheet:
            sheets[about.name] = None
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(int(sys.argv[1]))
