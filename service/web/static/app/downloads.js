import { button, el, offerFile } from "../base/dom.js";
import { hyphenated, timeText } from "../base/words.js";
import { call } from "./api.js";
import { changesText } from "./changes.js";
import { attempt } from "./faults.js";

const FORMATS = {
  html: ["Report to send (HTML)", "html"],
  xlsx: ["Excel", "xlsx"],
  csv: ["CSV", "csv"],
  mspdi: ["MS Project XML", "xml"],
  pmxml: ["Primavera XML", "xml"],
  xer: ["Primavera XER", "xer"],
  json: ["JSON", "json"],
};

const finishWords = (job, { finish_date: date, makespan }) =>
  makespan !== null && `ends ${date?.slice(0, 10) ?? timeText(makespan, job.period_minutes)}`;

/**
 * `shown()` gives the `result` that is on the page and, of a curve, its `point`.
 * A file is fetched, not linked, as a link could not carry the key.
 */
export function downloadMenu(job, shown, faults) {
  /** `words` follow the plan's own name in that of the file. */
  const save = async (format, query, words) => {
    const given = Object.entries({ format, ...query }).filter(([, value]) => value !== undefined);
    const response = await call(`v1/jobs/${job.id}/result?${new URLSearchParams(given)}`);
    const plan = job.file?.replace(/\.\w+$/, "") || job.name || "schedule";
    const name = [plan, ...words].filter(Boolean).map(hyphenated).join("-");
    offerFile(await response.blob(), `${name}.${FORMATS[format][1]}`);
  };
  const changes = changesText(job, 1);
  const saveSchedule = (format) =>
    save(format, { point: shown().point }, [finishWords(job, shown().result), changes]);
  // A change may be a price, so this name has none.
  const saveUnpriced = () =>
    save("html", { point: shown().point, prices: false }, [
      finishWords(job, shown().result),
      "without prices",
    ]);

  const item = (label, action) => button(label, () => attempt(menu, faults, action).then(close));
  const offered = Object.keys(FORMATS).filter((format) => job.formats.includes(format));
  const items = offered.map((format) => item(FORMATS[format][0], () => saveSchedule(format)));
  items.splice(1, 0, item("Report without prices (HTML)", saveUnpriced));
  const ofCurve = job.kind === "curve" &&
    job.cost && [
      el("p", { class: "hint" }, "All finish dates"),
      item("Report of the curve (HTML)", () => save("html", {}, ["curve", changes])),
      el("p", { class: "hint" }, "The chosen finish date"),
    ];
  const close = () => {
    if (menu.contains(document.activeElement)) menu.firstChild.focus();
    menu.open = false;
  };
  const onkeydown = ({ key }) => key === "Escape" && close();
  const menu = el(
    "details",
    { class: "menu", onkeydown },
    el("summary", {}, "Download"),
    el("div", {}, ofCurve, items),
  );
  return menu;
}

addEventListener("click", ({ target }) => {
  for (const menu of document.querySelectorAll(".menu[open]")) if (!menu.contains(target)) menu.open = false;
});
