// The kinds of field in the form. Each has an `input`, `isChanged()` and `read()`, which throws `Mistyped`.
import { el } from "../base/dom.js";
import { Exact } from "./api.js";

export class Mistyped extends Error {}

const PLAIN = new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: 17 });

export function numberText(value) {
  return value == null ? "" : PLAIN.format(`${value}`);
}

/** `read()` gives null when it is blank. A text input, as a number input drops a mistyped comma in silence. */
export function numberField(value, { whole = false, ...attributes }) {
  const input = el("input", {
    inputmode: whole ? "numeric" : "decimal",
    autocomplete: "off",
    value: numberText(value),
    ...attributes,
  });
  const read = () => {
    const typed = input.value.trim();
    if (!typed) return null;
    const text = /^[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?$/.test(typed) ? typed.replace(/[,\s]/g, "") : typed;
    if (whole && !/^\d+$/.test(text)) throw new Mistyped("Write a whole number, 0 or more.");
    if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new Mistyped("Write a number, 0 or more, such as 1250.50.");
    return new Exact(`0${text}`.replace(/^0+(?=\d)/, "").replace(/\.$/, ""));
  };
  return {
    input,
    controls: input,
    read,
    isChanged: () => input.value !== input.defaultValue,
    set: (given) => (input.value = numberText(given)),
    reset: (given) => (input.value = input.defaultValue = numberText(given)),
  };
}

/** The API prices a period, which may be a minute. A planner prices a day. */
export function dayRateField({ periodsADay }, value, attributes) {
  if (periodsADay === 1) return numberField(value, attributes);
  const perDay = (cost) => (cost == null ? cost : Number((cost * periodsADay).toPrecision(8)));
  const field = numberField(perDay(value), attributes);
  return {
    ...field,
    read: () => field.read() && new Exact(numberText((field.read().text / periodsADay).toPrecision(10))),
    set: (given) => field.set(perDay(given)),
    reset: (given) => field.reset(perDay(given)),
  };
}

/** A date, with a time if periods are shorter than a day. With no calendar, a number of periods. */
export function timeField(plan, given, date, label) {
  if (!plan.project.calendar || (given != null && !date))
    return numberField(given, { whole: true, "aria-label": label });
  const iso = typeof given === "string" ? given : (date ?? "");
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
  // The time belonged to the old date. Left blank, it is the end of the day's work.
  input.addEventListener("input", () => clock.value === clock.defaultValue && (clock.value = ""));
  const isChanged = () =>
    [input, clock].some(({ value, defaultValue, validity }) => value !== defaultValue || validity.badInput);
  const read = () => {
    if (input.validity.badInput || clock.validity.badInput) throw new Mistyped("This is not complete.");
    if (!isChanged()) return given ?? null;
    return input.value ? [input.value, clock.value].filter(Boolean).join("T") : null;
  };
  const set = (moment) => {
    if (typeof moment === "string") [input.value, clock.value] = [moment.slice(0, 10), moment.slice(11, 16)];
    else if (moment == null) input.value = clock.value = "";
  };
  return { input, controls: el("div", { class: "pair" }, input, clock), read, isChanged, set };
}

/** Reads a field. What is mistyped goes into `found` under `pointer`, and gives undefined. */
export function readInto(found, pointer, read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Mistyped)) throw error;
    found.push({ pointer, detail: error.message });
  }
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
