"""Makes a recorded request or runs a recorded command, and puts its answer in a form that JSON can hold."""

import csv
import io
import json
import re
import shutil
import subprocess

import openpyxl

from tests.stack.processes import LOWPEAK, START_SECONDS, environment

_HEADERS = ("Content-Type", "Content-Disposition", "Location", "Preference-Applied")


def answers_to(client, requests, files):
    """In a path or a body, `JOB` stands for the job that was submitted last."""
    job_id = ""
    for request in requests:
        arguments = json.loads(json.dumps(request).replace("JOB", job_id))
        parts = {
            part: (name, (files / name).read_bytes()) for part, name in arguments.pop("files", {}).items()
        }
        response = client.request(**arguments, files=parts)
        if response.status_code == 202 and request["url"] == "/v1/jobs":
            job_id = response.json()["id"]
            client.await_job(job_id)
            # How far the job has come by then is a matter of timing.
            body = dict.fromkeys(response.json())
        else:
            kind = response.headers.get("Content-Type", "").partition(";")[0]
            suffix = response.headers.get("Content-Disposition", "").rpartition(".")[2].strip('"')
            body = _content("json" if kind.endswith("json") else suffix, response.content)
        headers = {name: response.headers[name] for name in _HEADERS if name in response.headers}
        yield {"status": response.status_code, "headers": headers, "body": body}


def answer_of(arguments, files, scratch, settings=None):
    """Its exit code, what it prints as JSON, the flags that its help names, and the files that it writes."""
    shutil.rmtree(scratch, ignore_errors=True)
    shutil.copytree(files, scratch)
    done = subprocess.run(
        [*LOWPEAK, *arguments],
        cwd=scratch,
        env=environment({"COLUMNS": "200", **(settings or {})}),
        capture_output=True,
        text=True,
        timeout=START_SECONDS,
    )
    written = [path for path in sorted(scratch.iterdir()) if not (files / path.name).exists()]
    return {
        "exit": done.returncode,
        "printed": json.loads(done.stdout) if done.stdout.startswith("{") else None,
        "flags": dict.fromkeys(re.findall(r"--[a-z][a-z-]+", done.stdout) if "--help" in arguments else ()),
        "written": {path.name: _content(path.suffix[1:], path.read_bytes()) for path in written},
    }


def _content(suffix, data):
    """What a program would read from such a file."""
    if suffix == "json" and data:
        return json.loads(data)
    if suffix == "csv":
        return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
    if suffix == "xlsx":
        return {sheet.title: _sheet_rows(sheet) for sheet in openpyxl.load_workbook(io.BytesIO(data))}
    if suffix == "xml":
        return re.findall(r"<Task>.*?<UID>(\d+)</UID>.*?<Start>(.*?)</Start>", data.decode(), re.DOTALL)
    if suffix == "xer":
        table = data.decode("latin-1").replace("\r", "").split("%T\tTASK\n")[1].split("\n%T")[0]
        tasks = _rows(*(line.split("\t") for line in table.split("\n") if line.startswith(("%F", "%R"))))
        return {task["task_code"]: task.get("early_start_date") for task in tasks}
    return bool(data)


def _sheet_rows(sheet):
    """The Overview has no headers, so a row is recorded as its label and its fourth cell, the change."""
    return _rows(*sheet.iter_rows(max_col=4 if sheet.title == "Overview" else None, values_only=True))


def _rows(header, *rows):
    return [{name: str(cell) for name, cell in zip(header, row, strict=False)} for row in rows]
