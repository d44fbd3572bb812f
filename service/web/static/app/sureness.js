// How much durations vary, and how sure the date must be: as fields of the form, and as actions on a result.
import { button, el } from "../base/dom.js";
import { amount } from "../base/words.js";
import { Faults, attempt } from "./faults.js";
import { choice, labelled } from "./fields.js";
import { askWhatIf } from "./jobs.js";

const UNCERTAINTY = "/adjustments/uncertainty";
const CONFIDENCE = "/adjustments/confidence";
const USUAL_CONFIDENCE = 0.8;

export function spreadText(spread) {
  if (spread === "typical") return "vary as in finished projects";
  return `vary from ${amount(spread.min ?? 1)} to ${amount(spread.max ?? 1)} times`;
}

export const confidenceText = (confidence) => `${amount(100 * confidence)}% sure`;

const hasOwnRisks = ({ risks, activities }) =>
  risks?.length > 0 || activities.some(({ estimate }) => estimate);

/** A draft holds each of the two as JSON. */
function textOf(project, draft, name) {
  return draft.text(name) ?? JSON.stringify(project[name.split("/").at(-1)] ?? null);
}

/** Those that differ from the plan's. Faults go into `found`. */
export function surenessAdjustments({ project }, draft, found) {
  const [uncertainty, confidence] = [UNCERTAINTY, CONFIDENCE].map((name) =>
    JSON.parse(textOf(project, draft, name)),
  );
  if (confidence !== null && uncertainty === null && !hasOwnRisks(project))
    found.push({ pointer: UNCERTAINTY, detail: "To make the date surer, say how durations may vary." });
  const isChanged = ([key, value]) => JSON.stringify(value) !== JSON.stringify(project[key] ?? null);
  return Object.fromEntries(Object.entries({ uncertainty, confidence }).filter(isChanged));
}

export function surenessFields({ project }, draft, controls, faults) {
  const field = (name, label, values, wordsOf, hint) => {
    const text = () => textOf(project, draft, name);
    const texts = new Set([...values.map((value) => JSON.stringify(value)), text()]);
    const picker = choice(new Map([...texts].map((each) => [each, wordsOf(JSON.parse(each))])));
    return labelled(label, controls.bind(picker, name, text), hint, faults.slot(picker, name));
  };
  const asGiven = hasOwnRisks(project) ? "Vary only by the plan's estimates and risks" : "Are certain";
  return [
    field(
      UNCERTAINTY,
      "Durations",
      [null, "typical", { min: 0.8, max: 1.2 }, { min: 0.8, max: 1.5, correlation: 0.5 }],
      (spread) => (spread ? `May ${spreadText(spread)}` : asGiven),
      "If they vary, the result says how sure its finish is.",
    ),
    field(
      CONFIDENCE,
      "The finish must be",
      [null, 0.5, USUAL_CONFIDENCE, 0.9, 0.95],
      (confidence) => (confidence === null ? "On time as planned" : confidenceText(confidence)),
      "A surer one usually takes more crews. Comparing finish dates sets this aside.",
    ),
  ];
}

/** Gives the control that asks how sure a result is, or that makes it surer. Null if it is sure enough. */
export function makingSure({ project }, job, point) {
  return ({ risk, is_point: isPoint }) => {
    const faults = new Faults();
    const offer = (label, adjustments) => {
      const ask = ({ target }) => attempt(target, faults, () => askWhatIf(job, point(), { adjustments }));
      return el("div", { class: "actions sureness" }, button(label, ask), faults.others);
    };
    if (!risk) return offer("How sure is this date?", { uncertainty: "typical" });
    if (isPoint || project.confidence != null || risk.on_time >= USUAL_CONFIDENCE) return null;
    const sure = confidenceText(USUAL_CONFIDENCE);
    const label = risk.on_time === null ? `Find the soonest date that is ${sure}` : `Make the date ${sure}`;
    return offer(label, { confidence: USUAL_CONFIDENCE });
  };
}
