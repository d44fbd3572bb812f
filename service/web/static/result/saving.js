// What a planner reads first.
import { el } from "../base/dom.js";
import { counted, money, percent, withPlainTimes } from "../base/words.js";

const BASELINE = "with every activity at its earliest start";

export function savingView(plan, result, { isPoint }) {
  const [cost, former] = [result.cost.total, result.baseline.cost.total];
  const later = result.makespan - result.baseline.makespan;
  const finish = later ? `${plan.lasting(Math.abs(later))} ${later > 0 ? "later" : "sooner"}` : "at the same time";
  const saving = Number((former - cost).toPrecision(12));
  const units = (count) => counted(count, "unit");
  const [amountOf, verb] = plan.isUnpriced ? [units, "Needs"] : [money, "Costs"];
  let headline = "No saving";
  if (saving > 0) headline = `Saves ${amountOf(saving)}`;
  if (saving < 0) headline = `${verb} ${amountOf(-saving)} more`;
  const comparison = saving
    ? `${verb} ${amountOf(cost)}, against ${money(former)} ${BASELINE}.`
    : `${verb} ${amountOf(cost)}, the same as ${BASELINE}.`;
  return el(
    "section",
    { class: saving > 0 ? "card saving" : "card saving none", "aria-label": "Saving" },
    el(
      "div",
      {},
      el("h2", {}, headline, saving > 0 && [" ", el("span", { class: "share" }, percent(saving / former))]),
      el("p", {}, comparison),
      el("p", {}, `It finishes ${finish}.`),
      el("p", { class: "quiet" }, remark(plan, result, saving, isPoint)),
      (result.caveats ?? []).map(({ message }) =>
        el("p", { class: "loss" }, `This plan may not hold in your own tool. ${withPlainTimes(message)}`),
      ),
    ),
    el("dl", {}, finishFigure(plan, result), latenessFigure(result), proofFigure(plan, result, isPoint)),
  );
}

export function noScheduleView(result) {
  return el(
    "section",
    { class: "card refusal", "aria-label": "No schedule" },
    el(
      "h2",
      {},
      result.status === "infeasible"
        ? "No schedule is possible"
        : "No schedule was found in the time allowed",
    ),
    el("p", {}, withPlainTimes(result.reason)),
  );
}

function remark(plan, result, saving, isPoint) {
  const exceeds = ({ id, max }) => max != null && result.baseline.capacities[id] > max;
  if (saving <= 0 && plan.resources.some(exceeds))
    return "Those earliest starts would need more units than are allowed.";
  if (saving <= 0 && !isPoint && result.makespan === result.baseline.makespan)
    return "A later finish may need fewer resources.";
  if (plan.isUnpriced) return "No prices are set, so this counts the crews and machines that are not owned.";
  const unpriced = plan.resources.filter((resource) => resource.unit_cost === 1).length;
  const isDefault = unpriced > 0 && result.warnings.some(({ code }) => code === "default-prices");
  return isDefault
    ? `No price is set for ${counted(unpriced, "resource")}, so a unit of those counts as 1.`
    : null;
}

function figure(term, value, detail, isBad = false) {
  return el(
    "div",
    {},
    el("dt", {}, term),
    el("dd", { class: "value" }, value),
    el("dd", { class: isBad ? "loss" : "quiet" }, detail),
  );
}

function finishFigure(plan, result) {
  const missed = plan.limits.findLast(({ period }) => period < result.makespan);
  const limit = missed ?? plan.limits[0];
  const spare = limit.period - result.makespan;
  const name = limit.kind === "due" ? "the due date" : "the deadline";
  const detail = spare
    ? `${plan.lasting(Math.abs(spare))} ${missed ? "after" : "before"} ${name}`
    : `On ${name}`;
  return figure("Finish", plan.finishOf(result).replace("period", "Period"), detail, Boolean(missed));
}

function latenessFigure({ cost }) {
  return (
    cost.tardiness > 0 &&
    figure("Cost of lateness", money(cost.tardiness), `On top of ${money(cost.resources)} for resources`)
  );
}

/** Levelling proves its finish, and not its cost. */
function soonerFigure(plan, { makespan, makespan_bound: bound }) {
  const term = "Could it end sooner?";
  return makespan === bound
    ? figure(term, "No", "Proved the soonest within the limits")
    : figure(term, `By ${plan.lasting(makespan - bound)} at most`, "Within the limits");
}

/** What is proved of a point of a curve is about its resources alone, and about finishing no later. */
function proofFigure(plan, result, isPoint) {
  if ("makespan_bound" in result) return soonerFigure(plan, result);
  const { status, cost, lower_bound: bound } = result;
  const term = isPoint ? "Cheaper resources by then?" : "Could it be cheaper?";
  if (status === "optimal")
    return figure(term, "No", isPoint ? "Proved for this finish" : "Proved the cheapest");
  const [found, least] = isPoint ? [cost.resources, bound - cost.tardiness] : [cost.total, bound];
  const gap = 1 - least / found;
  const steps = gap < 0.1 ? 1000 : 100;
  const floor = `Nothing can ${plan.isUnpriced ? "need" : "cost"} less than ${money(least)}`;
  return figure(term, `By ${percent(Math.ceil(gap * steps - 1e-9) / steps)} at most`, floor);
}
