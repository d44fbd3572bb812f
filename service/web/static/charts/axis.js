import { afterWorkingDays, daysOff } from "../base/days.js";
import { endOf, isDated, spansOf } from "../base/spans.js";
import { DAY, amount } from "../base/words.js";
import { plot } from "./drawing.js";

const MARGINS = { marginLeft: 38, marginRight: 14 };
const TICK_SPACING = 56;
const NARROWEST_DAY = 1.5;

/** An interval, and the formats of a tick's two lines. */
function tickStyle(domain, count, wholeDays) {
  const daysATick = (domain[1] - domain[0]) / count / DAY;
  if (daysATick <= 0.5 && !wholeDays) return [d3.utcTickInterval(...domain, 0.8 * count), "%H:%M", "%-d %b"];
  const days = [1, 2, 7, 14].find((length) => length >= daysATick);
  // Counted from a Monday, where a planner's week starts.
  if (days) return [d3.utcDay.filter((day) => d3.utcDay.count(4 * DAY, day) % days === 0), "%-d %b", "%Y"];
  const months = [1, 2, 3, 6].find((length) => length * 30.5 >= daysATick);
  return months ? [d3.utcMonth.every(months), "%b", "%Y"] : [d3.utcTickInterval(...domain, count), "%Y", ""];
}

/** Plot's options for a scale of dates or of periods. */
export function timeScale(plan, dated, domain, width) {
  const count = Math.max(2, Math.floor(width / TICK_SPACING));
  if (!dated) {
    const { periodsACount } = plan;
    const counts = d3.ticks(...domain.map((period) => period / periodsACount), 0.6 * count);
    return {
      type: "linear",
      domain,
      ticks: counts.map((each) => each * periodsACount).filter(Number.isInteger),
      tickFormat: (period) => amount(period / periodsACount),
    };
  }
  const [interval, upper, lower] = tickStyle(domain, count, !plan.periodMinutes);
  const ticks = interval.range(domain[0], domain[1] + 1);
  const [top, bottom] = [d3.utcFormat(upper), d3.utcFormat(lower)];
  const isRepeat = (index) => index > 0 && bottom(ticks[index]) === bottom(ticks[index - 1]);
  const tickFormat = (tick, index) => `${top(tick)}\n${isRepeat(index) ? "\u00a0" : bottom(tick)}`;
  return { type: "utc", domain, ticks, tickFormat };
}

/** The time axis that the usage charts and the Gantt chart share, with both schedules laid on it. */
export class TimeAxis {
  constructor(plan, result, before) {
    this.plan = plan;
    this.dated = isDated(result.schedule) && isDated(before.schedule);
    this.wholeDays = !plan.periodMinutes;
    [this.after, this.before] = [result.schedule, before.schedule].map((schedule) =>
      spansOf(schedule, this.dated, (id) => plan.activityById.get(id).duration > 0),
    );
    const spans = [...this.after.values(), ...this.before.values()];
    const [first, last] = [d3.min(spans, (span) => span.from), d3.max(spans, (span) => span.to)];
    this.finish = d3.max(this.after.values(), (span) => span.to);
    const length = last - first || (this.dated ? DAY : 1);
    // A date far from the work would squeeze it into a corner. The legend still gives it.
    this.limits = ("makespan_bound" in result ? [] : plan.limits)
      .map((limit) => ({ ...limit, at: this.dated ? limit.date && endOf(limit.date) : limit.period }))
      .filter(({ at }) => at !== null && at >= first - length / 2 && at <= last + length / 2);
    const ends = d3.extent([first, first + length, ...this.limits.map(({ at }) => at)]);
    this.whole = [ends[0] - length / 100, ends[1] + length / 50];
    this.shown = this.whole;
    const period = this.dated ? (plan.periodMinutes ?? 1440) * 60_000 : 1;
    this.greatestZoom = Math.min(4096, length / (4 * period));
  }

  /** `position` runs from 0, for the start, to 1. */
  zoomTo(zoom, position) {
    const length = this.whole[1] - this.whole[0];
    const from = this.whole[0] + position * (length - length / zoom);
    this.shown = [from, from + length / zoom];
  }

  clamp(at) {
    return Math.min(Math.max(at, this.shown[0]), this.shown[1]);
  }

  /** How far a span could slip. It is drawn by its activity's calendar, and never past the finish. */
  floatEnd({ id, to, float }) {
    const { plan } = this;
    const { calendar } = plan.activityById.get(id);
    const days = float / plan.periodsADayOn(calendar);
    return Math.min(
      this.finish,
      this.dated ? afterWorkingDays(plan.calendarOf(calendar), to, days) : to + float,
    );
  }

  /** None while a day is too narrow to be seen. */
  #daysOff(width) {
    if (!this.dated || (width * DAY) / (this.shown[1] - this.shown[0]) < NARROWEST_DAY) return [];
    return daysOff(this.plan.project.calendar, this.shown);
  }

  /**
   * A chart on this axis, with its days off and its grid behind `marks` and the due date and deadline in
   * front.
   */
  chart({ width, marks, ...options }) {
    const { tickFormat, ticks, ...x } = this.#scale(width);
    const full = { insetTop: -(options.marginTop ?? 0), insetBottom: -(options.marginBottom ?? 0) };
    return plot({
      width,
      marginTop: 0,
      marginBottom: 0,
      ...MARGINS,
      ...options,
      x: { ...x, axis: null },
      marks: [
        Plot.rectX(this.#daysOff(width), {
          x1: ({ from }) => this.clamp(from),
          x2: ({ to }) => this.clamp(to),
          className: "day-off",
          ...full,
        }),
        Plot.ruleX(ticks, { stroke: "var(--grid)", ...full }),
        marks,
        this.#limitsShown().map(({ at, kind }) => Plot.ruleX([at], { className: kind, ...full })),
      ],
    });
  }

  ruler(width) {
    const { tickFormat, ticks, ...x } = this.#scale(width);
    const limits = this.#limitsShown();
    const label = ({ at, kind, name }, line) => {
      const side = at > d3.mean(this.shown) ? { textAnchor: "end", dx: -5 } : { textAnchor: "start", dx: 5 };
      const place = { x: (at) => at, frameAnchor: "bottom", dy: -3 - 12 * line, ...side };
      return [
        Plot.ruleX([at], { className: kind }),
        Plot.text([at], { text: () => name, className: "limit-label", ...place }),
      ];
    };
    return plot({
      width,
      height: 34 + 12 * Math.max(1, this.limits.length),
      marginTop: 30,
      marginBottom: 0,
      ...MARGINS,
      x,
      marks: [
        Plot.axisX(ticks, { anchor: "top", tickFormat, tickSize: 0, tickPadding: 1, label: null }),
        limits.map(label),
      ],
    });
  }

  #scale(width) {
    return timeScale(this.plan, this.dated, this.shown, width - MARGINS.marginLeft - MARGINS.marginRight);
  }

  #limitsShown() {
    return this.limits.filter(({ at }) => this.clamp(at) === at);
  }
}
