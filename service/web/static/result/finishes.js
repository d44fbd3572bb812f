// The curve: a chart and a table of the cost of each finish date.
import { button, card, el, table, tableRow } from "../base/dom.js";
import { resourcesOf } from "../base/tally.js";
import { amount, money } from "../base/words.js";
import { curveChart, markChosen } from "../charts/curve.js";
import { legend } from "./legend.js";

/** The index of the point that is cheapest in all, among those that keep the deadline if any does. */
export function bestPoint(points) {
  const inTime = points.filter((point) => point.cost && !point.past_deadline);
  return Math.max(0, points.indexOf(d3.least(inTime, ({ cost }) => cost.total)));
}

export function finishesView(plan, points, first, onChoose) {
  let chosen = first;
  const choose = (index) => {
    chosen = index;
    markChosen(chart, index);
    markRows();
    onChoose(index);
  };
  const markRows = () =>
    rows.forEach((row, index) => row.querySelector("button").setAttribute("aria-pressed", index === chosen));
  const isLate = points.some(({ cost }) => cost.tardiness);
  const chart = curveChart(plan, points, { chosen: () => chosen, onChoose: choose });
  const isPriced = points[0].tally.resources !== null;
  const columns = [
    ["Finish", (point, index) => button(plan.finishOf(point), () => choose(index), { class: "link" })],
    points[0].risk && ["80% sure by", ({ risk }) => plan.sureBy(risk)],
    ["Later by", (point, index) => (index ? plan.lasting(point.makespan - points[0].makespan) : "–")],
    [isPriced ? "Resources" : "Crews and machines", (point) => money(resourcesOf(point))],
    ["Less by", (point, index) => (index ? money(resourcesOf(points[0]) - resourcesOf(point)) : "–")],
    isLate && ["Lateness", ({ cost }) => money(cost.tardiness)],
    isLate && isPriced && ["In all", ({ tally }) => money(tally.money)],
    isPriced && points[0].unpriced.length > 0 && ["Crews with no price", ({ tally }) => amount(tally.units)],
  ].filter(Boolean);
  const rows = points.map((point, index) => tableRow(columns.map(([, cell]) => cell(point, index))));
  markRows();
  const headings = columns.map(([heading]) => heading);
  const isCutShort = points[0].warnings.some(({ code }) => code === "costly-dates");
  const hint =
    points.length > 1
      ? "Choose a point, by a click or the arrow keys, to see its schedule."
      : !isCutShort && "No later finish was found to cost less.";
  return card(
    "What each finish date costs",
    hint && el("p", { class: "quiet" }, hint),
    isCutShort && el("p", {}, "The latest dates of some activities keep it from going on to lower costs."),
    legend(
      ["cost", isPriced ? "Resources" : "Units needed"],
      isLate && isPriced && ["total", "Resources and lateness"],
      points[0].risk && ["sure-by", "To the date that is 80% sure"],
    ),
    chart,
    el(
      "details",
      { class: "printed" },
      el("summary", {}, "As a table"),
      table("Finish dates and costs", headings, rows),
    ),
  );
}
