// Where a planner sets prices and dates, and starts a job.
import { button, card, el } from "../base/dom.js";
import { Problem, post } from "./api.js";
import { dateFields } from "./dates.js";
import { Faults, attempt } from "./faults.js";
import { labelled } from "./fields.js";
import { priceTable } from "./prices.js";
import { QUESTIONS, questionPicker } from "./questions.js";

const SEARCH_TIMES = new Map([
  [3, "3 seconds"],
  [10, "10 seconds"],
  [30, "30 seconds"],
  [120, "2 minutes"],
  [600, "10 minutes"],
  [3600, "1 hour"],
]);
export const DEFAULT_TIME_LIMIT = 10;

/** `source` has the parts of a request that name the plan: `forCheck` and `forJob`. `job` is an earlier one. */
export function planForm(plan, source, job) {
  const timeLimit = job?.options.time_limit ?? DEFAULT_TIME_LIMIT;
  let kind = job?.kind ?? "solve";
  const faults = new Faults();
  const prices = priceTable(plan, faults, { isNew: !job });
  const dates = dateFields(plan, faults);
  const times = SEARCH_TIMES.has(timeLimit)
    ? SEARCH_TIMES
    : [[timeLimit, `${timeLimit} seconds`], ...SEARCH_TIMES];
  const time = el(
    "select",
    {},
    [...times].map(([value, text]) => el("option", { value, selected: value === timeLimit }, text)),
  );

  const submit = async () => {
    if (kind === "level" && !prices.hasLimit()) {
      const detail =
        "Say how many you have of at least one resource. With no limit, the soonest finish is the one above.";
      throw new Problem(422, detail);
    }
    const found = [];
    const adjustments = { ...(kind === "level" ? {} : dates.read(found)), ...prices.read(found) };
    if (found.length) throw new Problem(422, "Some fields are mistyped.", found);
    const accepted = await post("v1/jobs", {
      ...source.forJob,
      kind,
      adjustments,
      options: { time_limit: Number(time.value) },
    });
    location.hash = `#/jobs/${accepted.id}`;
  };
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(form, faults, submit);
  };

  const sheet = el("input", { type: "file", hidden: true, "aria-label": "Price sheet" });
  const sheetButton = button("Load a price sheet…", () => sheet.click());
  const sheetStatus = el("span", { class: "quiet", role: "status" });
  sheet.addEventListener("change", () =>
    attempt(form, faults, async () => {
      const [file] = sheet.files;
      sheetStatus.textContent = "";
      const answer = await post("v1/checks", {
        ...source.forCheck,
        prices: file,
        adjustments: { pay: prices.pay() },
      }).finally(() => (sheet.value = ""));
      prices.take(answer.project);
      dates.take(answer);
      sheetStatus.textContent = `Loaded ${file.name}.`;
    }),
  );

  const action = el("button", { class: "primary" });
  const ask = (chosen) => {
    form.dataset.kind = kind = chosen;
    action.textContent = QUESTIONS[kind].action;
    prices.ask(kind);
  };
  const form = el(
    "form",
    { class: "setup", novalidate: true, onsubmit },
    questionPicker(kind, ask),
    card(
      "Crews and machines",
      el(
        "p",
        { class: "quiet price" },
        "The price of a unit is paid once for each crew or machine, and any rate on top. Owned ones are free.",
      ),
      el("p", { class: "quiet levelling" }, "How many you have of each."),
      prices.element,
      el("div", { class: "actions more price" }, sheetButton, sheet, sheetStatus),
      faults.slot(sheetButton, "/prices"),
    ),
    card(
      "Dates",
      el(
        "div",
        { class: "stack" },
        el(
          "p",
          { class: "quiet" },
          "With no limit on crews, the earliest finish is ",
          el("strong", {}, plan.dayOfFinish(plan.check.baseline)),
          plan.check.planned && [
            ", and your plan's is ",
            el("strong", {}, plan.dayOfFinish(plan.check.planned)),
          ],
          ".",
        ),
        el("div", { class: "price" }, dates.element),
        labelled("Search for up to", time, null, faults.slot(time, "/options/time_limit")),
        faults.others,
        action,
      ),
    ),
  );
  ask(kind);
  return form;
}
