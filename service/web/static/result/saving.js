// What a planner reads first. Every figure and verdict here is the result's own.
import { el } from "../base/dom.js";
import { capitalised, chanceText, counted, money, percent } from "../base/words.js";
import { noteText, ruleText } from "./notes.js";

const RULES_SHOWN = 5;

/** On the page, `action` is a control that stands under the verdict. */
export function savingView(plan, result, action) {
  const { comparison: before, cost } = result;
  const isLevel = "makespan_bound" in result;
  const share = !isLevel && before.saved.money > 0 && percent(before.share);
  const remark = ({ message }) => el("li", {}, message);
  return el(
    "section",
    { class: before.share || isLevel ? "card saving" : "card saving none", "aria-label": "Saving" },
    el(
      "div",
      {},
      el("h2", {}, before.headline, share && [" ", el("span", { class: "share" }, share)]),
      !isLevel &&
        el("p", { class: before.later > 0 ? "finish later" : "finish" }, `It finishes ${before.shift}.`),
      el("p", {}, before.message),
      action,
    ),
    el(
      "dl",
      {},
      finishFigure(plan, result, isLevel),
      result.risk && riskFigure(plan, result),
      latenessFigure(result),
      !isLevel && partFigure("Paid for idle time", cost.idle, before.cost.idle),
      !isLevel && partFigure("Paid for arrivals", cost.mobilisation, before.cost.mobilisation),
      result.proof && proofFigure(result),
    ),
    result.remarks.length > 0 && el("ul", { class: "remarks quiet wide" }, result.remarks.map(remark)),
    (result.caveats ?? []).map((caveat) =>
      el("p", { class: "loss wide" }, "This plan may not hold in your own tool. ", noteText(plan, caveat)),
    ),
    brokenRulesView(plan, result),
  );
}

function brokenRulesView(plan, { comparison: { broken_rules: rules }, overloaded }) {
  const contrast = overloaded.length ? "" : " that this schedule keeps";
  const more = rules.length > RULES_SHOWN && el("li", {}, `and ${rules.length - RULES_SHOWN} more`);
  const lines = rules.slice(0, RULES_SHOWN).map((rule) => el("li", {}, ruleText(plan, rule)));
  return (
    rules.length > 0 &&
    el(
      "details",
      { class: "wide" },
      el("summary", {}, `Your own dates break ${counted(rules.length, "rule")}${contrast}`),
      el("ul", {}, lines, more),
    )
  );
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

/** Levelling sets the project's dates aside, and may have been given none. */
function finishFigure(plan, result, isLevel) {
  const limits = plan.limits.filter(({ period }) => period || !isLevel);
  const missed = limits.findLast(({ period }) => period < result.makespan);
  const limit = missed ?? limits[0];
  const spare = limit?.period - result.makespan;
  const name = limit?.kind === "due" ? "the due date" : "the deadline";
  const detail = spare
    ? `${plan.lasting(Math.abs(spare))} ${missed ? "after" : "before"} ${name}`
    : `On ${name}`;
  const [was, now] = [result.comparison, result].map((each) => capitalised(plan.dayOfFinish(each)));
  return figure("Finish", was === now ? now : `${was} → ${now}`, limit && detail, Boolean(missed));
}

function riskFigure(plan, { risk, comparison: { risk: former } }) {
  const change = (textOf) => [...new Set([former, risk].map(textOf))].join(" → ");
  if (risk.on_time === null) return figure("80% sure by", capitalised(change((each) => plan.sureBy(each))));
  const chances = capitalised(change((each) => chanceText(each.on_time)));
  return figure("Chance of being on time", chances, `80% sure by ${plan.sureBy(risk)}`);
}

function latenessFigure({ cost, tally }) {
  const detail = tally.resources !== null && `On top of ${money(tally.resources)} for resources`;
  return cost.tardiness > 0 && figure("Cost of lateness", money(cost.tardiness), detail);
}

function partFigure(term, now, was) {
  return (now > 0 || was > 0) && figure(term, money(now), `Was ${money(was)}`);
}

function proofFigure({ proof, tally }) {
  const [term, proved] = {
    cost: [tally.money === null ? "Could it need fewer?" : "Could it be cheaper?", "Proved"],
    resources: [
      `${tally.resources === null ? "Fewer" : "Cheaper"} resources by then?`,
      "Proved for this finish",
    ],
    finish: ["Could it end sooner?", "Proved"],
  }[proof.of];
  return figure(term, proof.gap ? `By ${percent(proof.gap)} at most` : "No", `${proved}: ${proof.message}.`);
}
