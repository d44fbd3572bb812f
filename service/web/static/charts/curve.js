import { el } from "../base/dom.js";
import { resourcesOf, tallyText } from "../base/tally.js";
import { DAY, instantOf, money } from "../base/words.js";
import { timeScale } from "./axis.js";
import { chartFrame, plot } from "./drawing.js";
import { addTooltip } from "./tooltip.js";

const ARROW_STEPS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/** The cost of each finish date. With `onChoose`, its points are a group of radio buttons. */
export function curveChart(plan, points, { chosen = () => null, onChoose } = {}) {
  const frame = chartFrame("curve", (width) => {
    const svg = drawCurve(plan, points, width);
    svg.querySelectorAll(".points circle").forEach((dot, index) => {
      dot.dataset.point = index;
      if (!onChoose) return;
      dot.setAttribute("role", "radio");
      dot.setAttribute("aria-label", pointLines(plan, points[index]).filter(Boolean).join(". "));
    });
    if (onChoose) markChosen(svg, chosen());
    return svg;
  });
  const nearest = ({ clientX, clientY }) => {
    const distance = (dot) => {
      const { x, y, width } = dot.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + width / 2 - clientY);
    };
    const dot = d3.least(frame.querySelectorAll(".points circle"), distance);
    return dot && distance(dot) < 40 ? Number(dot.dataset.point) : null;
  };
  addTooltip(frame, (event) => points[nearest(event)] && pointLines(plan, points[nearest(event)]));
  if (!onChoose) return el("div", {}, frame);

  const choose = (index) => {
    if (!points[index]) return;
    onChoose(index);
    frame.querySelector(`[data-point="${index}"]`).focus({ preventScroll: true });
  };
  const onkeydown = (event) => {
    const index = { Home: 0, End: points.length - 1 }[event.key] ?? chosen() + ARROW_STEPS[event.key];
    if (Number.isNaN(index)) return;
    event.preventDefault();
    choose(index);
  };
  const onclick = (event) =>
    choose(event.target.dataset.point ? Number(event.target.dataset.point) : nearest(event));
  return el("div", { role: "radiogroup", "aria-label": "Finish dates", onclick, onkeydown }, frame);
}

export function markChosen(chart, chosen) {
  chart.querySelectorAll(".points circle").forEach((dot, index) => {
    dot.setAttribute("aria-checked", index === chosen);
    dot.setAttribute("tabindex", index === chosen ? 0 : -1);
  });
}

function pointLines(plan, point) {
  const { cost, tally } = point;
  return [
    `Finish: ${plan.finishOf(point)}`,
    point.risk && `80% sure by: ${plan.sureBy(point.risk)}`,
    `Resources: ${tallyText({ money: tally.resources, units: tally.units })}`,
    cost.tardiness > 0 && `${tally.resources === null ? "Lateness" : "With lateness"}: ${money(tally.money)}`,
  ];
}

function drawCurve(plan, points, width) {
  const dated = points.every((point) => point.finish_date);
  const place = (period, date) => (dated ? instantOf(date) : period);
  const x = (point) => place(point.makespan, point.finish_date);
  const unsure = points.filter(
    ({ risk }) => risk && (dated ? risk.finish.p80_date : risk.finish.p80 !== null),
  );
  const sureBy = ({ risk }) => place(risk.finish.p80, risk.finish.p80_date);
  const [first, last] = d3.extent([...points.map(x), ...unsure.map(sureBy)]);
  const margin = (last - first) / 25 || (dated ? DAY : 1);
  const domain = [first - margin, last + margin];
  const limits = plan.limits
    .filter(({ date }) => date || !dated)
    .map((limit) => ({ ...limit, at: place(limit.period, limit.date) }))
    .filter(({ at }) => at >= domain[0] && at <= domain[1]);
  const [least, most] = d3.extent(points, resourcesOf);
  const room = (most - least) / 4 || most / 10 || 1;
  const y = d3
    .scaleLinear()
    .domain([Math.max(0, least - room), most + room])
    .nice(5);
  const isPriced = points.some(({ tally }) => tally.resources !== null);
  const yTicks = y.ticks(5).filter((tick) => isPriced || Number.isInteger(tick));
  const isLate = isPriced && points.some((point) => point.cost.tardiness);
  const { ticks, tickFormat, ...scale } = timeScale(plan, dated, domain, width - 90);
  return plot({
    width,
    height: 260,
    marginTop: 12,
    marginBottom: 36,
    marginRight: 20,
    x: scale,
    y: { domain: y.domain() },
    marginLeft: 14 + 7 * d3.max(yTicks, (tick) => money(tick).length),
    marks: [
      Plot.gridY(yTicks, { stroke: "var(--grid)", strokeOpacity: 1 }),
      Plot.axisY(yTicks, { tickFormat: money, tickSize: 0, label: null }),
      Plot.axisX(ticks, { tickFormat, label: null }),
      limits.map((limit, line) => limitMarks(limit, line, domain)),
      Plot.ruleY(unsure, { y: resourcesOf, x1: x, x2: sureBy, className: "sure-by" }),
      Plot.dot(unsure, { x: sureBy, y: resourcesOf, r: 2.5, className: "sure-by" }),
      isLate
        ? Plot.line(points, { x, y: (point) => point.tally.money, className: "total", clip: true })
        : null,
      Plot.line(points, { x, y: resourcesOf, curve: "step-after", className: "cost" }),
      Plot.dot(points, { x, y: resourcesOf, r: 5.5, className: "points" }),
    ],
  });
}

/** A due date or a deadline, with its name on that line of text. */
export function limitMarks({ at, kind, name }, line, domain) {
  return [
    Plot.ruleX([at], { className: kind }),
    Plot.text([at], {
      x: (at) => at,
      text: () => name,
      frameAnchor: "top",
      dy: 13 * line,
      className: "limit-label",
      ...(at > d3.mean(domain) ? { textAnchor: "end", dx: -5 } : { textAnchor: "start", dx: 5 }),
    }),
  ];
}
