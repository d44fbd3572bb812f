// Solving again from a result: with an activity pinned, freed or given other dates.
import { button, card, el, showAllButton } from "../base/dom.js";
import { Problem } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { labelled, timeField } from "./fields.js";
import { askWhatIf } from "./jobs.js";
import { maxLagField, maxLagLines, setMaxLag } from "./lags.js";
import { readInto } from "./numbers.js";

const WAITS_SHOWN = 20;
const LAGS_SHOWN = 5;

/** The label of one of an activity's dates. Its `start` is a pin, unless the plan itself fixes it. */
export function dateLabel({ isPinned, dates }, field) {
  if (field === "start") return isPinned || dates.start == null ? "Pinned at" : "Fixed start";
  return field === "not_before" ? "Not before" : "Finish by";
}

/** Adds to `adjustments` that one of an activity's dates is to be `time`, or none if that is null. */
export function setDate(adjustments, { id, isPinned }, field, time) {
  if (field === "start" && time !== null) (adjustments.pins ??= new Map()).set(id, time);
  else if (field === "start" && isPinned) (adjustments.remove_pins ??= []).push(id);
  else {
    const constraints = (adjustments.constraints ??= new Map());
    constraints.set(id, { ...constraints.get(id), [field]: time });
  }
}

/** Gives the controls of a chosen activity. `point()` is the point of a curve that is on the page. */
export function steering(plan, job, point) {
  return (activity, span) => {
    const faults = new Faults();
    const here = span.start_date ?? span.start;
    const times = { ...activity.dates, start: activity.dates.start == null ? null : here };
    const fields = new Map(
      Object.entries(times).map(([name, time]) => [
        name,
        timeField(plan, time, dateLabel(activity, name), { isStart: name !== "finish_by" }),
      ]),
    );
    const waits = plan
      .linksOf(activity.id)
      .into.slice(0, WAITS_SHOWN)
      .map((link, place) => ({ link, pointer: `/wait/${place}`, ...maxLagField(plan, link) }));
    /** `pin` is what a button makes of the start: a time, or null for none. */
    const submit = (pin) => {
      const [adjustments, found] = [{}, []];
      for (const [name, { isChanged, read }] of fields) {
        if (name === "start" && pin !== undefined) setDate(adjustments, activity, name, pin);
        else if (isChanged()) setDate(adjustments, activity, name, readInto(found, `/${name}`, read));
      }
      for (const { link, pointer, isChanged, read } of waits)
        if (isChanged()) setMaxLag(adjustments, link, readInto(found, pointer, read));
      if (found.length) throw new Problem(422, "Some fields are mistyped.", found);
      return askWhatIf(job, point(), { adjustments });
    };
    const ask = (pin) => attempt(form, faults, () => submit(pin));
    const onsubmit = (event) => {
      event.preventDefault();
      ask();
    };
    const pinButton = activity.isPinned
      ? button("Unpin", () => ask(null))
      : times.start === null && button("Pin it here", () => ask(here));
    // A date that has been typed says where, and "here" would throw it away.
    const oninput = () => pinButton && (pinButton.hidden = fields.get("start").isChanged());
    const form = el(
      "form",
      { class: "steer", novalidate: true, onsubmit, oninput },
      [...fields].map(([name, { controls, input, hint }]) =>
        labelled(dateLabel(activity, name), controls, hint, faults.slot(input, `/${name}`)),
      ),
      waits.length > 0 &&
        el(
          "details",
          { class: "waits", open: waits.some(({ link }) => link.maxLag !== null) },
          el("summary", {}, "Keep it close to the work before it"),
          waits.map(({ label, controls, input, hint, pointer }) =>
            labelled(label, controls, hint, faults.slot(input, pointer)),
          ),
        ),
      el("div", { class: "actions" }, el("button", { class: "primary" }, "Solve again"), pinButton),
      faults.others,
    );
    return form;
  };
}

/** A link that solves again with an activity held to that mode, or with null free to have any. */
function modeLink(job, point, { id, name }, mode, label) {
  const faults = new Faults();
  const ask = () => askWhatIf(job, point(), { adjustments: { modes: new Map([[id, mode]]) } });
  const attributes = { class: "link", "aria-label": `${label}: ${name}` };
  return [button(label, ({ target }) => attempt(target, faults, ask), attributes), faults.others];
}

/** Gives the control that puts a changed activity back in its own mode. */
export function puttingBack(plan, job, point) {
  return ({ id, was }) => modeLink(job, point, plan.activityById.get(id), was, "Put back");
}

/** The starts, the modes and the links that a job has pinned. Null if it has none. */
export function pinsView(plan, job, point) {
  const held = plan.activities.filter(({ fixedMode }) => fixedMode !== null);
  const lags = maxLagLines(plan, job, point);
  if (!plan.pinned.length && !held.length && !lags.length) return null;
  const faults = new Faults();
  const heldLine = (activity) => {
    const way =
      activity.fixedMode === "as-planned" ? "keeps its planned crew" : `is done as ${activity.fixedMode}`;
    return el("li", {}, `${activity.name} ${way} `, modeLink(job, point, activity, null, "Let it change"));
  };
  const unpin = (label, activities, attributes) => {
    const adjustments = { remove_pins: activities.map(({ id }) => id) };
    const ask = () => askWhatIf(job, point(), { adjustments });
    return button(label, ({ target }) => attempt(target, faults, ask), { class: "link", ...attributes });
  };
  const line = (activity) =>
    el(
      "li",
      {},
      `${plan.pinText(activity)} `,
      unpin("Unpin", [activity], { "aria-label": `Unpin ${activity.name}` }),
    );
  const view = card(
    "Pinned",
    el("ul", {}, plan.pinned.map(line), held.map(heldLine), lags),
    showAllButton(lags, LAGS_SHOWN, "links"),
    plan.pinned.length > 1 && unpin("Unpin all", plan.pinned),
    faults.others,
  );
  view.classList.add("pins");
  return view;
}
