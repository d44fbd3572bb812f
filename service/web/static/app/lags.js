// Maximum lags: closing a link that has opened, and setting or lifting one.
import { button, el } from "../base/dom.js";
import { Faults, attempt } from "./faults.js";
import { lengthField } from "./fields.js";
import { askWhatIf } from "./jobs.js";

/** Adds to `adjustments` that a link's maximum lag is to be so many periods, or none if that is null. */
export function setMaxLag(adjustments, { from, to, type }, periods) {
  (adjustments.max_lags ??= []).push({ predecessor: from, successor: to, type, max_lag: periods });
}

/** The field for a link's maximum lag, with its `label`. `periods` is what it opens with. */
export function maxLagField(plan, link, periods = link.maxLag) {
  const [before, after] = [link.from, link.to].map((id) => plan.activityById.get(id).name);
  const label = `Longest wait: ${before} to ${after}${link.type === "FS" ? "" : ` (${link.type})`}`;
  return { label, ...lengthField(plan, periods, link.calendar, label) };
}

/** A link that solves again with that maximum lag. `point()` is the point of a curve that is on the page. */
export function maxLagButton(job, point, link, periods, label, subject) {
  const [faults, adjustments] = [new Faults(), {}];
  setMaxLag(adjustments, link, periods);
  const ask = () => askWhatIf(job, point(), { adjustments });
  const attributes = { class: "link", "aria-label": `${label}: ${subject}` };
  return [button(label, ({ target }) => attempt(target, faults, ask), attributes), faults.others];
}

/** Gives the control that holds an opened link as close as it was. */
export function closing(plan, job, point) {
  return ({ predecessor: from, successor: to, type, was }) =>
    maxLagButton(job, point, { from, to, type }, was, "Close the gap", plan.activityById.get(to).name);
}

/** A line for each link that has a maximum lag. */
export function maxLagLines(plan, job, point) {
  return plan.laggedLinks.map((link) => {
    const lift = maxLagButton(job, point, link, null, "Let it open", plan.activityById.get(link.to).name);
    return el("li", {}, `${plan.maxLagText(link)} `, lift);
  });
}
