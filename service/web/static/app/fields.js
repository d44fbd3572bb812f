// Labels and lists, and the fields of small forms that have no draft.
// Such a field has an `input`, `isChanged()` and `read()`, which throws `Mistyped`.
import { el } from "../base/dom.js";
import { Mistyped, countText, numberIn, numberText, periodIn } from "./numbers.js";

/** A text input, as a number input drops a mistyped comma in silence. */
export function numberInput({ whole = false, ...attributes }) {
  return el("input", { inputmode: whole ? "numeric" : "decimal", autocomplete: "off", ...attributes });
}

/** `read(text)` gives null for a blank. */
function numberField(text, label, read, attributes) {
  const input = numberInput({ value: text, "aria-label": label, ...attributes });
  return { input, controls: input, read: () => read(input.value), isChanged: () => input.value !== text };
}

export function wholeNumberField(value, label) {
  return numberField(numberText(value), label, (text) => numberIn(text, { whole: true }), { whole: true });
}

/** Of working time on a calendar: typed in days, and read as whole periods that are no longer. */
export function lengthField(plan, periods, calendar, label) {
  const day = plan.periodsADayOn(calendar);
  const read = (text) =>
    /^\s*-/.test(text) ? -periodIn(text.replace("-", ""), day, true) : periodIn(text, day);
  const hint = plan.unit === "day" ? "In working days." : "In periods.";
  return { ...numberField(countText(periods, day), label, read, {}), hint };
}

export const countHint = (plan) => (plan.undatedMinutes ? "In working days from the start." : "In periods.");

/** A date, with a time if periods are shorter than a day. `given` may instead be a number of periods. */
export function timeField(plan, given, label, { isStart = false } = {}) {
  if (!plan.project.calendar || typeof given === "number") {
    const read = (text) => periodIn(text, plan.periodsACount, isStart);
    return { ...numberField(countText(given, plan.periodsACount), label, read, {}), hint: countHint(plan) };
  }
  const iso = given ?? "";
  const input = el("input", {
    type: "date",
    max: "9999-12-31",
    value: iso.slice(0, 10),
    "aria-label": label,
  });
  const clock = el("input", {
    type: "time",
    value: iso.slice(11, 16),
    hidden: !plan.periodMinutes,
    "aria-label": `${label}, time of day`,
  });
  // The time belonged to the old date. Left blank, it is the start or the end of the day's work.
  input.addEventListener("input", () => clock.value === clock.defaultValue && (clock.value = ""));
  const isChanged = () =>
    [input, clock].some(({ value, defaultValue, validity }) => value !== defaultValue || validity.badInput);
  const read = () => {
    if (input.validity.badInput || clock.validity.badInput) throw new Mistyped("This is not complete.");
    if (!isChanged()) return given ?? null;
    return input.value ? [input.value, clock.value].filter(Boolean).join("T") : null;
  };
  return { input, controls: el("div", { class: "pair" }, input, clock), read, isChanged };
}

/** `texts` is an object or a Map, from each value to its text. */
export function choice(texts, chosen, attributes = {}) {
  const options = (texts instanceof Map ? [...texts] : Object.entries(texts)).map(([value, text]) =>
    el("option", { value, selected: value === chosen }, text),
  );
  return el("select", attributes, options);
}

export function labelled(label, controls, hint, faultSlot) {
  return el(
    "div",
    { class: "field" },
    el("label", {}, label, controls),
    faultSlot,
    hint && el("p", { class: "hint" }, hint),
  );
}
