import { DAY, chanceText, instantOf } from "../base/words.js";
import { timeScale } from "./axis.js";
import { limitMarks } from "./curve.js";
import { chartFrame, plot } from "./drawing.js";
import { addTooltip } from "./tooltip.js";

const TICKS = [0, 0.2, 0.5, 0.8, 1];

/** The chance of finishing by each date. Each of the `lines` has a `name`, a `className` and its `steps`. */
export function chancesChart(plan, lines, limits) {
  const dated = lines.every(({ steps }) => steps.every((step) => step.finish_date));
  const place = (period, date) => (dated ? instantOf(date) : period);
  const x = (step) => place(step.finish, step.finish_date);
  const steps = lines.flatMap((line) => line.steps);
  const [first, last] = d3.extent(steps, x);
  const reach = last - first || (dated ? DAY : 1);
  // A date far from every finish would squeeze the lines into a corner.
  const shown = limits
    .filter(({ date }) => date || !dated)
    .map((limit) => ({ ...limit, at: place(limit.period, limit.date) }))
    .filter(({ at }) => at >= first - reach && at <= last + reach);
  const ends = d3.extent([first, last, ...shown.map(({ at }) => at)]);
  const domain = [ends[0] - reach / 25, ends[1] + reach / 25];

  const frame = chartFrame("chances", (width) => {
    const { ticks, tickFormat, ...scale } = timeScale(plan, dated, domain, width - 70);
    const line = ({ steps, className }) => {
      const points = [[domain[0], 0], ...steps.map((step) => [x(step), step.chance])];
      return Plot.line([...points, [domain[1], points.at(-1)[1]]], { curve: "step-after", className });
    };
    return plot({
      ariaLabel: "The chance of finishing by each date",
      width,
      height: 220,
      marginTop: 12,
      marginBottom: 36,
      marginLeft: 44,
      marginRight: 20,
      x: scale,
      y: { domain: [0, 1] },
      marks: [
        Plot.gridY(TICKS, { stroke: "var(--grid)", strokeOpacity: 1 }),
        Plot.axisY(TICKS, { tickFormat: d3.format(".0%"), tickSize: 0, label: null }),
        Plot.axisX(ticks, { tickFormat, label: null }),
        lines.map(line),
        shown.map((limit, row) => limitMarks(limit, row, domain)),
      ],
    });
  });
  addTooltip(frame, ({ clientX }) => {
    const svg = frame.firstChild;
    const time = svg && Number(svg.scale("x").invert(clientX - svg.getBoundingClientRect().x));
    const nearest = svg && d3.least(steps, (step) => Math.abs(x(step) - time));
    const chanceOf = (line) => line.steps.findLast((step) => x(step) <= x(nearest))?.chance ?? 0;
    return (
      nearest && [
        `By ${plan.when(nearest.finish, nearest.finish_date)}`,
        ...lines.map((line) => `${line.name}: about ${chanceText(chanceOf(line)).replace(/^\D+/, "")}`),
      ]
    );
  });
  return frame;
}
