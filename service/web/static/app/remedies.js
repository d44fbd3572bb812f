// The causes of no schedule, with a control for each limit and date that they name.
import { el } from "../base/dom.js";
import { amount } from "../base/words.js";
import { causesView, statementsOf } from "../result/refusal.js";
import { Problem } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { labelled, timeField, wholeNumberField } from "./fields.js";
import { askWhatIf } from "./jobs.js";
import { maxLagField, setMaxLag } from "./lags.js";
import { readInto } from "./numbers.js";
import { dateLabel, setDate } from "./steering.js";

const keyOf = ({ field, id, predecessor, type }) => ["", field, id, predecessor, type].join("/");

/** It opens with the changes that remove every cause, so that one press tries them all. */
export function remediesForm(plan, job, result) {
  const faults = new Faults();
  const placed = placedRemedies(result).map(({ statement, remedy }) => ({
    statement,
    ...remedyControl(plan, remedy, faults),
  }));
  const byStatement = d3.group(placed, ({ statement }) => statement);
  const controlsOf = (statement) =>
    el(
      "div",
      { class: "remedies" },
      byStatement.get(statement)?.map(({ element }) => element),
    );
  const submit = () => {
    const changed = placed.filter(({ isChanged }) => isChanged());
    if (!changed.length) throw new Problem(422, "Nothing is changed yet. Ease a limit or a date above.");
    const adjustments = {};
    const mistyped = [];
    for (const { addTo } of changed) addTo(adjustments, mistyped);
    if (mistyped.length) throw new Problem(422, "Some fields are mistyped.", mistyped);
    return askWhatIf(job, undefined, { adjustments });
  };
  const onsubmit = (event) => {
    event.preventDefault();
    attempt(form, faults, submit);
  };
  const form = el(
    "form",
    { novalidate: true, onsubmit },
    causesView(result, controlsOf),
    placed.length > 0 &&
      el("div", { class: "actions more" }, el("button", { class: "primary" }, "Solve with these changes")),
    faults.others,
  );
  return form;
}

/**
 * Each limit or date once: beside the last statement that gives it a value, or else the first that names it.
 */
function placedRemedies(result) {
  const placed = new Map();
  for (const statement of statementsOf(result)) {
    // The soonest finish keeps every limit, so its dates are enough by themselves.
    const suggests = !result.soonest || statement === result.soonest;
    for (const given of statement.remedies) {
      const remedy = suggests ? given : withoutValue(given);
      if ("to" in remedy || !placed.has(keyOf(remedy))) placed.set(keyOf(remedy), { statement, remedy });
    }
  }
  return [...placed.values()];
}

const withoutValue = ({ field, id, predecessor, type }) => ({ field, id, predecessor, type });

function remedyControl(plan, remedy, faults) {
  const { label, now, field, lifting, set } = settingOf(plan, remedy);
  const lift = el("input", { type: "checkbox", "aria-label": `${lifting}: ${label}` });
  lift.addEventListener("change", () => {
    for (const input of element.querySelectorAll(".field input")) input.disabled = lift.checked;
  });
  const element = el(
    "div",
    { class: "remedy" },
    field && labelled(label, field.controls, `Now ${now}`, faults.slot(field.input, keyOf(remedy))),
    lifting && el("label", { class: "lift" }, lift, field ? lifting : `${lifting}: ${label}`),
  );
  return {
    element,
    isChanged: () => lift.checked || "to" in remedy || field?.isChanged(),
    addTo: (adjustments, mistyped) =>
      set(adjustments, lift.checked ? null : readInto(mistyped, keyOf(remedy), field.read)),
  };
}

/** How a remedy is shown, and `set(adjustments, value)`, in which null lifts it. */
function settingOf(plan, remedy) {
  if (remedy.field === "max") return limitSetting(plan, remedy);
  if (remedy.field === "available") return availabilitySetting(plan, remedy);
  if (remedy.field === "deadline") return deadlineSetting(plan, remedy);
  if (remedy.field === "due") return dueSetting(plan, remedy);
  if (remedy.field === "max_lag") return maxLagSetting(plan, remedy);
  return activitySetting(plan, remedy);
}

function maxLagSetting(plan, { id, predecessor, type, to }) {
  const link = plan
    .linksOf(id)
    .into.find((each) => each.from === predecessor && each.type === type && each.maxLag !== null);
  const field = maxLagField(plan, link, to);
  return {
    label: field.label,
    now: `${link.maxLag < 0 ? "-" : ""}${plan.lasting(Math.abs(link.maxLag), link.calendar)}`,
    field,
    lifting: "Any wait",
    set: (adjustments, value) => setMaxLag(adjustments, link, value),
  };
}

function limitSetting(plan, { id, to }) {
  const { name, max } = plan.resourceById.get(id);
  const label = `At most: ${name}`;
  return {
    label,
    now: amount(max),
    field: wholeNumberField(to ?? max, label),
    lifting: "No limit",
    set: (adjustments, value) => (adjustments.max ??= new Map()).set(id, value),
  };
}

function availabilitySetting(plan, { id }) {
  return {
    label: plan.resourceById.get(id).name,
    lifting: "Always available",
    set: (adjustments) => (adjustments.available ??= new Map()).set(id, []),
  };
}

function deadlineSetting(plan, remedy) {
  const { deadline, deadline_date: date, due } = plan.check;
  return {
    ...dateSetting(plan, remedy, date ?? deadline, "Deadline"),
    // A project needs one of the two.
    lifting: due !== null && "No deadline",
    set: (adjustments, value) => (adjustments.deadline = value),
  };
}

function dueSetting(plan, remedy) {
  const { due, due_date: date } = plan.check;
  return {
    ...dateSetting(plan, remedy, date ?? due, "Due date"),
    set: (adjustments, value) => (adjustments.due = value),
  };
}

function activitySetting(plan, remedy) {
  const { field, id } = remedy;
  const activity = plan.activityById.get(id);
  return {
    ...dateSetting(plan, remedy, activity.dates[field], `${dateLabel(activity, field)}: ${activity.name}`),
    lifting: field === "start" && activity.isPinned ? "Unpin" : "No such date",
    set: (adjustments, value) => setDate(adjustments, activity, field, value),
  };
}

/** `now` is an ISO date or a period. */
function dateSetting(plan, remedy, now, label) {
  const time = remedy.to_date ?? remedy.to ?? now;
  return {
    label,
    now: plan.when(now),
    field: timeField(plan, time, label, { isStart: ["start", "not_before"].includes(remedy.field) }),
  };
}
