import { button, el, fill } from "../base/dom.js";
import { DAY, amount, dateText, listed } from "../base/words.js";
import { chartFrame } from "./drawing.js";
import { addTooltip } from "./tooltip.js";

/** Few enough for a printed page. */
const ROWS_A_BLOCK = 34;
/** The height of the part of a row that holds its bars. In a narrow window the name stands above it. */
const LANE = 24;
const DEEPEST_INDENT = 8;
const SHORT_PLAN = 35 * DAY;

/** The activities in the project's order, each summary followed by what is under it. */
function outlineOf(plan) {
  const children = d3.group(plan.activities, (activity) => activity.parent);
  const under = (parent, above) =>
    (children.get(parent) ?? []).flatMap((activity) => [
      { activity, above },
      ...(activity.isSummary ? under(activity.id, [...above, activity.id]) : []),
    ]);
  return under(null, []);
}

export class Gantt {
  element = el("div", { class: "gantt", role: "list", "aria-label": "Activities" });
  #folded = new Set();
  #rows;
  #peak;

  constructor(plan, axis) {
    Object.assign(this, { plan, axis, outline: outlineOf(plan) });
    addTooltip(this.element, ({ target }) => {
      const activity = plan.activityById.get(target.closest(".activity")?.dataset.id);
      return activity && this.#details(activity);
    });
  }

  /** Shows the activities that `isWanted`, under their summaries, and marks those in the set `peak`. */
  show(isWanted, peak) {
    const wanted = this.outline.filter(({ activity, above }) => isWanted(activity, above));
    const kept = new Set(wanted.flatMap(({ activity, above }) => [activity.id, ...above]));
    this.#rows = this.outline.filter(({ activity }) => kept.has(activity.id));
    this.#peak = peak;
    this.#folded.clear();
    this.#build();
  }

  #build() {
    const rows = this.#rows.filter(({ above }) => !above.some((id) => this.#folded.has(id)));
    const blocks = d3
      .range(0, rows.length, ROWS_A_BLOCK)
      .map((first) => this.#block(rows.slice(first, first + ROWS_A_BLOCK)));
    fill(
      this.element,
      rows.length ? blocks : el("p", { class: "quiet", role: "listitem" }, "No activity matches."),
    );
  }

  #block(rows) {
    const lines = rows.map((row) => this.#line(row));
    const frame = chartFrame("track bars", (width) => this.#bars(rows, width, lines[0].offsetHeight));
    // On paper no axis can stay in sight, so each block has its own.
    const ruler = chartFrame("track sheet-ruler", (width) => this.axis.ruler(width));
    return el("div", { class: "sheet" }, ruler, el("div", { class: "block" }, lines, frame));
  }

  #line({ activity, above }) {
    const { id, name, isSummary } = activity;
    const span = this.axis.after.get(id);
    const label = isSummary
      ? button(name, () => this.#fold(id), { class: "fold", "aria-expanded": `${!this.#folded.has(id)}` })
      : name;
    const title = el("span", { class: "name" }, label);
    title.style.setProperty("--depth", Math.min(above.length, DEEPEST_INDENT));
    const time = (period, date) => el("span", { class: "time" }, date ? this.#brief(date) : amount(period));
    const attributes = {
      class: this.#peak.has(id) ? "activity at-peak" : "activity",
      role: "listitem",
      "data-id": id,
    };
    return el(
      "div",
      attributes,
      title,
      time(span.start, span.start_date),
      time(span.finish, span.finish_date),
    );
  }

  /** A column has room for the year or the time of day, and a short plan needs the time. */
  #brief(date) {
    const { wholeDays, whole } = this.axis;
    return !wholeDays && whole[1] - whole[0] < SHORT_PLAN
      ? dateText(date).replace(/ \d{4}/, "")
      : dateText(date.slice(0, 10));
  }

  #fold(id) {
    if (!this.#folded.delete(id)) this.#folded.add(id);
    this.#build();
    const line = [...this.element.querySelectorAll(".activity")].find(({ dataset }) => dataset.id === id);
    line.querySelector("button").focus({ preventScroll: true });
  }

  #bars(rows, width, rowHeight) {
    const { axis } = this;
    const height = rows.length * rowHeight;
    const onAxis = (spans) =>
      rows
        .map(({ activity }, index) => ({
          ...spans.get(activity.id),
          activity,
          top: (index + 1) * rowHeight - LANE,
        }))
        .filter(({ from, to }) => to >= axis.shown[0] && from <= axis.shown[1]);
    const kindOf = ({ activity, from, to }) =>
      activity.isSummary
        ? "summary"
        : from === to
          ? "milestone"
          : this.#peak.has(activity.id)
            ? "peak"
            : "work";
    const kinds = d3.group(onAxis(axis.after), kindOf);
    const isMoved = ({ id, from, activity }) => activity.duration > 0 && from !== axis.after.get(id).from;
    const moved = onAxis(axis.before).filter(isMoved);
    // The insets keep the shortest work in sight.
    const bars = (spans = [], className, top, bottom) =>
      Plot.rect(spans, {
        x1: ({ from }) => axis.clamp(from),
        x2: ({ to }) => axis.clamp(to),
        insetLeft: -0.6,
        insetRight: -0.6,
        y1: (span) => span.top + top,
        y2: (span) => span.top + bottom,
        rx: 2,
        className,
      });
    const diamonds = {
      x: "from",
      y: (span) => span.top + 11,
      symbol: "diamond2",
      r: 4.5,
      className: "milestone",
    };
    return axis.chart({
      width,
      height,
      y: { domain: [height, 0], axis: null },
      marks: [
        bars(moved, "earliest", 18, 21),
        bars(kinds.get("summary"), "summary", 9, 14),
        bars(kinds.get("work"), "work", 5, 17),
        bars(kinds.get("peak"), "peak", 5, 17),
        Plot.dot(kinds.get("milestone") ?? [], diamonds),
      ],
    });
  }

  #details({ id, name, demands, duration, calendar }) {
    const { plan } = this;
    const [span, earliest] = [this.axis.after.get(id), this.axis.before.get(id)];
    const length = duration ?? span.finish - span.start;
    const needs = [...demands].map(
      ([resource, units]) => `${plan.resourceById.get(resource).name} (${amount(units)})`,
    );
    return [
      name,
      name !== id && `Id: ${id}`,
      length
        ? `${plan.lasting(length)}, ${plan.during(span.start, span.start_date, span.finish, span.finish_date)}`
        : `Milestone: ${plan.when(span.start, span.start_date)}`,
      calendar && length > 0 && `Calendar: ${calendar}`,
      span.start > earliest.start &&
        `Starts ${plan.lasting(span.start - earliest.start)} after its earliest start`,
      needs.length > 0 && `Needs ${listed(needs, 8)}`,
    ];
  }
}
