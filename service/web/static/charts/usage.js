import { el } from "../base/dom.js";
import { loadSteps, usageSteps } from "../base/spans.js";
import { DAY, amount, listed } from "../base/words.js";
import { chartFrame } from "./drawing.js";
import { usageLines } from "./hover.js";
import { addTooltip } from "./tooltip.js";

const USAGE_HEIGHT = 76;
export const PEAK_ACTIVITIES_NAMED = 3;

/** One resource: its usage before and after under its capacity, and why it peaks. `lister` follows that. */
export function usageRow(plan, result, compared, axis, resource, [formerUses, uses], { heading, lister }) {
  const [capacity, former] = [result, compared.figures].map(({ capacities }) => capacities[resource.id]);
  const [before, after] = [
    [axis.before, compared.usage?.[resource.id].load, formerUses],
    [axis.after, result.usage[resource.id].load, uses],
  ].map(([spans, load, its]) => (load ? loadSteps(load, axis.dated) : usageSteps(its, spans)));
  const hired = result.usage[resource.id].hire;
  const onSite =
    hired &&
    loadSteps(hired, axis.dated).map((step) => ({ ...step, units: step.units + (resource.owned ?? 0) }));
  const change =
    capacity === former ? `${amount(capacity)}, unchanged` : `${amount(former)} → ${amount(capacity)}`;
  const description = `${resource.name}: ${amount(former)} needed before, ${amount(capacity)} after`;
  const frame = chartFrame("track usage", (width) =>
    usageChart(axis, width, { before, after, onSite, capacity, former, description }),
  );
  addTooltip(frame, (event) => {
    const at = +frame.firstChild?.scale("x").invert(event.clientX - frame.getBoundingClientRect().left);
    if (axis.clamp(at) !== at) return null;
    // Where a pixel is an hour or more, the pointer cannot tell the night from the day.
    const byDay = axis.wholeDays || (axis.shown[1] - axis.shown[0]) / frame.clientWidth >= DAY / 24;
    const lines = usageLines(axis, at, byDay, {
      after: { spans: axis.after, steps: after, uses },
      before: { spans: axis.before, steps: before, uses: formerUses, name: compared.name },
      onSite: onSite && { steps: onSite, owned: resource.owned ?? 0 },
    });
    return [resource.name, ...lines];
  });
  return el(
    "div",
    { class: "usage-row" },
    el(
      "div",
      { class: "label" },
      el("h4", {}, heading),
      el("span", { class: capacity < former ? "gain" : "quiet" }, change),
    ),
    frame,
    el("p", { class: "why" }, peakSentence(plan, resource, result.usage[resource.id]), " ", lister),
  );
}

function shortUnits(units) {
  return units < 10_000 ? `${units}` : d3.format(".3~s")(units);
}

function usageChart(axis, width, { before, after, onSite, capacity, former, description }) {
  const top = Math.max(capacity, former, 1);
  const steps = { x: (step) => axis.clamp(step.at), y: "units", curve: "step-after" };
  const isClear = (units) => Math.abs(units - capacity) > top / 5;
  return axis.chart({
    width,
    height: USAGE_HEIGHT,
    marginTop: 10,
    marginBottom: 6,
    ariaLabel: description,
    y: { domain: [0, top], axis: null },
    marks: [
      Plot.axisY([capacity, ...[0, former].filter(isClear)], {
        tickSize: 0,
        tickFormat: shortUnits,
        label: null,
      }),
      // Under a hire plan it is only an outline, so that what is not filled with work is idle time.
      onSite
        ? Plot.lineY(before, { ...steps, className: "before-line" })
        : Plot.areaY(before, { ...steps, className: "before" }),
      Plot.areaY(onSite ?? [], { ...steps, className: "on-site" }),
      Plot.areaY(after, { ...steps, className: "after" }),
      Plot.ruleY([0], { stroke: "var(--line)" }),
      Plot.ruleY([capacity], { className: "capacity" }),
    ],
  });
}

function peakSentence(plan, resource, usage) {
  if (usage.peak_start === null) return "No work needs it.";
  const when = plan.during(
    usage.peak_start,
    usage.peak_start_date,
    usage.peak_finish,
    usage.peak_finish_date,
  );
  const causes = d3
    .sort(
      usage.peak_activities.map((id) => plan.activityById.get(id)),
      ({ demands }) => -demands.get(resource.id),
    )
    .map(({ name, demands }) => `${name}\u00a0(${amount(demands.get(resource.id))})`);
  const recurs = usage.periods_at_peak > usage.peak_finish - usage.peak_start;
  return (
    `${recurs ? "First peaks" : "Peaks"} at ${amount(usage.peak)} ${when}: ` +
    `${listed(causes, PEAK_ACTIVITIES_NAMED)}.` +
    (recurs ? ` At its peak for ${plan.lasting(usage.periods_at_peak, usage.calendar)} in all.` : "")
  );
}
