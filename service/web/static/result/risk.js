// How sure the finish is. Every figure and sentence here is the result's own.
import { card, el, showAllButton, table, tableRow } from "../base/dom.js";
import { amount, chanceText } from "../base/words.js";
import { chancesChart } from "../charts/chances.js";
import { legend } from "./legend.js";

const CRITICAL_SHOWN = 10;

/** Null unless the project is uncertain. On the page, `action` is a control that makes the date surer. */
export function riskView(plan, result, before, action) {
  const { risk, comparison } = result;
  if (!risk) return null;
  const lines = [
    { name: before.name, className: "before-line", steps: comparison.risk.distribution },
    { name: "This schedule", className: "cost", steps: risk.distribution },
  ].filter(({ steps }) => steps.length);
  const view = card(
    "How sure is the date?",
    el("p", { class: "verdict" }, `${risk.headline}.`),
    el(
      "ul",
      { class: "remarks" },
      risk.remarks.map(({ message }) => el("li", {}, message)),
    ),
    action,
    lines.length > 0 && [
      legend(...lines.map(({ className, name }) => [className, name])),
      chancesChart(plan, lines, risk.on_time === null ? [] : plan.limits),
    ],
    criticalView(plan, risk.critical),
  );
  view.classList.add("risk");
  return view;
}

function criticalView(plan, critical) {
  const rows = critical
    .filter(({ id }) => plan.activityById.get(id).duration)
    .map(({ id, chance, error }) =>
      tableRow([plan.activityById.get(id).name, chanceText(chance), `${amount(100 * error)} points`]),
    );
  return (
    rows.length > 0 &&
    el(
      "details",
      {},
      el("summary", {}, "How often each activity sets the finish"),
      table("Activities that set the finish", ["Activity", "Share of runs", "Give or take"], rows),
      showAllButton(rows, CRITICAL_SHOWN, "activities"),
    )
  );
}
