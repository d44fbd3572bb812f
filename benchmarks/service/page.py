"""How soon the page shows a large result, and how smoothly it scrolls. Exits with 1 if a target is missed.

Takes the plan's file. Needs Chromium on PATH.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

from tests.service.web.planner import saving, start
from tests.stack.browsers import launch
from tests.stack.deployments import Served

MOST_SECONDS, MOST_FRAME_MILLISECONDS, OPENINGS = 2.0, 50, 3
PATIENCE_MILLISECONDS = 180_000

_SINCE_IT_ARRIVED = """async () => {
  const frame = () => new Promise(requestAnimationFrame);
  while (!document.querySelector(".gantt .activity")) await frame();
  await frame();
  await frame();
  const result = performance.getEntriesByType("resource").find(({ name }) => name.endsWith("/result"));
  return (performance.now() - result.responseEnd) / 1000;
}"""
#: A brisk turn of the wheel, from the top of the Gantt chart.
_FRAMES = """async () => {
  document.querySelector(".gantt").scrollIntoView();
  const times = [];
  for (let count = 0; count < 600; count++) {
    scrollBy(0, 60);
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
  }
  return times.slice(1).map((time, index) => time - times[index]);
}"""


def solve(page: Page, url: str, file: str) -> None:
    page.goto(url)
    page.get_by_label("Plan file").set_input_files(file)
    project, seconds = page.get_by_label("Project", exact=True), page.get_by_label("Search for up to")
    project.or_(seconds).first.wait_for()
    if not seconds.count():
        project.select_option(label="All of them together")
    start(page)
    saving(page).wait_for()


def main(file: str) -> int:
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with (
        tempfile.TemporaryDirectory() as folder,
        Served(Path(folder), "--workers", 1) as served,
        sync_playwright() as playwright,
    ):
        page = launch(playwright).new_page()
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        solve(page, served.url, file)
        openings = []
        for _ in range(OPENINGS):
            page.reload(wait_until="commit")
            openings.append(page.evaluate(_SINCE_IT_ARRIVED))
        frames = page.evaluate(_FRAMES)
    slow = statistics.quantiles(frames, n=20)[-1]
    print(f"Shown {min(openings):.2f} to {max(openings):.2f} s after it arrived")
    print(f"Frames: median {statistics.median(frames):.0f} ms, p95 {slow:.0f} ms, worst {max(frames):.0f} ms")
    return int(max(openings) > MOST_SECONDS or slow > MOST_FRAME_MILLISECONDS)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
