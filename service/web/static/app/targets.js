// The deadline, the due date and the cost of lateness that a plan and a draft come to.
import { Mistyped, countText, dayRateText, periodCostIn, periodIn, readInto } from "./numbers.js";

export const MOMENTS = ["deadline", "due"];
export const LATE_COST = "/adjustments/tardiness_cost";
/** The text of a date or a time of day that is only partly typed. */
export const INCOMPLETE = "incomplete";

/** By their names in a draft, the texts of one of the `MOMENTS`: a date and a time of day, or else a period. */
export function momentTexts({ project, check, periodsACount }, key) {
  const [given, date] = [project[key], check[`${key}_date`]];
  const pointer = `/adjustments/${key}`;
  if (!project.calendar || (given != null && !date))
    return { [`${pointer}/period`]: countText(given, periodsACount) };
  const iso = typeof given === "string" ? given : (date ?? "");
  return { [`${pointer}/date`]: iso.slice(0, 10), [`${pointer}/clock`]: iso.slice(11, 16) };
}

export class Targets {
  #draft;
  /** The plan's own texts, by name. */
  #unsaid;

  constructor(plan, draft) {
    this.plan = plan;
    this.#draft = draft;
    this.#unsaid = {
      ...momentTexts(plan, "deadline"),
      ...momentTexts(plan, "due"),
      [LATE_COST]: dayRateText(plan.project.tardiness_cost, plan.periodsADay),
    };
  }

  text(name) {
    // A time of day belonged to the date that has been typed over. Left blank, it is the end of the day's work.
    const date = name.replace(/clock$/, "date");
    if (!this.#draft.isTyped(name) && this.#draft.isTyped(date) && this.#isChanged(date)) return "";
    return this.#draft.text(name) ?? this.#unsaid[name];
  }

  #isChanged(name) {
    return this.text(name).trim() !== this.#unsaid[name];
  }

  #isMoved(key) {
    return Object.keys(momentTexts(this.plan, key)).some((name) => this.#isChanged(name));
  }

  /** Whether the planner has said anything of the three. */
  get isSaid() {
    return Object.keys(this.#unsaid).some((name) => this.#draft.text(name) !== undefined);
  }

  /** The three go together, as each one's meaning depends on the others. Faults go into `found`. */
  adjustments(found) {
    const isMoved = MOMENTS.some((key) => this.#isMoved(key));
    const isRepriced = this.#isChanged(LATE_COST);
    if (!isMoved && !isRepriced) return {};
    const [deadline, due] = MOMENTS.map((key) =>
      readInto(found, `/adjustments/${key}`, () => this.#moment(key)),
    );
    const cost = readInto(found, LATE_COST, () => periodCostIn(this.text(LATE_COST), this.plan.periodsADay));
    const fault = (key, detail) => found.push({ pointer: `/adjustments/${key}`, detail });
    if (due === null && deadline === null) fault("deadline", "Give a deadline, a due date, or both.");
    if (due != null && cost === null)
      fault("tardiness_cost", "A due date needs this. If the date may not be passed, make it the deadline.");
    if (due === null && cost && isRepriced) fault("due", "Give the date from which lateness counts.");
    // A point of a curve may well finish before the due date.
    if (isMoved && !this.#wasBeforeDue && due != null && deadline != null && this.#isBefore(deadline, due))
      fault("deadline", "This is before the due date. Move it, or clear it.");
    if (due === null) return { due, deadline, tardiness_cost: null };
    return { due, deadline, tardiness_cost: isRepriced ? cost : undefined };
  }

  get #wasBeforeDue() {
    const { due, deadline } = this.plan.check;
    return due !== null && deadline !== null && deadline < due;
  }

  #moment(key) {
    if (!this.#isMoved(key)) return this.plan.project[key] ?? null;
    const texts = Object.keys(momentTexts(this.plan, key)).map((name) => this.text(name));
    if (texts.length === 1) return periodIn(texts[0], this.plan.periodsACount);
    if (texts.includes(INCOMPLETE)) throw new Mistyped("This is not complete.");
    const [date, clock] = texts;
    if (!date) return null;
    return clock ? `${date}T${clock}` : date;
  }

  /** False where one is a date and the other a period. */
  #isBefore(one, other) {
    const position = (time) => {
      if (typeof time === "string") return Date.parse(time.includes("T") ? time : `${time}T23:59`);
      return this.plan.project.calendar ? NaN : time;
    };
    return position(one) < position(other);
  }
}
