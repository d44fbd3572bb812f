import { button, el, fill } from "../base/dom.js";
import { amount, dateText } from "../base/words.js";
import { blockChart } from "./bars.js";
import { chartFrame, redraw } from "./drawing.js";
import { outlineOf } from "./outline.js";

/** Few enough for a printed page. */
const ROWS_A_BLOCK = 34;
const DEEPEST_INDENT = 8;

export class Gantt {
  element = el("div", { class: "gantt", role: "list", "aria-label": "Activities" });
  #folded = new Set();
  #lines = new Map();
  #rows;
  #places;
  #peak;
  #chosen = null;

  /** `chain` has the ids of the activities that set the finish. `onChoose(id)` hears of a click or a key. */
  constructor(plan, axis, chain, onChoose) {
    const inChain = new Set(chain);
    const outline = outlineOf(plan, axis.after).map((row) => ({
      ...row,
      setsFinish: inChain.has(row.activity?.id),
    }));
    const steps = d3.pairs(
      chain,
      (from, to) => plan.linksOf(to).into.find((link) => link.from === from) ?? { from, to, type: "FS" },
    );
    Object.assign(this, { plan, axis, outline, steps });
    this.element.addEventListener("click", ({ target }) => {
      const id = !target.closest(".fold") && target.closest(".activity")?.dataset.id;
      if (id) onChoose(id);
    });
    this.element.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (!step) return;
      event.preventDefault();
      const names = [...this.element.querySelectorAll("button")];
      names[names.indexOf(event.target) + step]?.focus();
    });
  }

  /** Shows the activities that `isWanted`, under their groups, and marks those in the set `peak`. */
  show(isWanted, peak) {
    const wanted = this.outline.filter(({ activity }) => activity && isWanted(activity));
    const kept = new Set(wanted.flatMap(({ key, above }) => [key, ...above]));
    this.#rows = this.outline.filter(({ key }) => kept.has(key));
    this.#peak = peak;
    this.#folded.clear();
    this.#build();
  }

  /** Marks an activity and draws its links. Returns its line, unless it is filtered out. */
  choose(id) {
    this.#lines.get(this.#chosen)?.removeAttribute("aria-current");
    this.#chosen = id;
    const above = this.#rows.find(({ activity }) => activity?.id === id)?.above ?? [];
    if (above.filter((key) => this.#folded.delete(key)).length) this.#build();
    this.#lines.get(id)?.setAttribute("aria-current", "true");
    redraw(this.element);
    return this.#lines.get(id);
  }

  #build() {
    const rows = this.#rows.filter(({ above }) => !above.some((key) => this.#folded.has(key)));
    this.#places = new Map(rows.map(({ activity }, index) => [activity?.id, index]));
    this.#lines.clear();
    const blocks = d3
      .range(0, rows.length, ROWS_A_BLOCK)
      .map((first) => this.#block(rows.slice(first, first + ROWS_A_BLOCK), first));
    fill(
      this.element,
      rows.length ? blocks : el("p", { class: "quiet", role: "listitem" }, "No activity matches."),
    );
    // Tab leads to one activity, and the arrow keys to the others.
    this.element.querySelector(".choose")?.removeAttribute("tabindex");
  }

  #block(rows, first) {
    const lines = rows.map((row) => this.#line(row));
    const kindOf = ({ isGroup, span, activity }) =>
      isGroup
        ? "summary"
        : span.from === span.to
          ? "milestone"
          : this.#peak.has(activity.id)
            ? "peak"
            : "work";
    const frame = chartFrame("track bars", (width) =>
      blockChart(this.axis, {
        rows,
        links: this.#linksAcross(first, rows.length),
        kindOf,
        width,
        rowHeight: lines[0].offsetHeight,
      }),
    );
    // On paper no axis can stay in sight, so each block has its own.
    const ruler = chartFrame("track sheet-ruler", (width) => this.axis.ruler(width));
    return el("div", { class: "sheet" }, ruler, el("div", { class: "block" }, lines, frame));
  }

  #linksAcross(first, count) {
    const { into, outOf } = this.plan.linksOf(this.#chosen);
    const end = (id, letter) => ({
      row: this.#places.get(id) - first,
      at: this.axis.after.get(id)[letter === "S" ? "from" : "to"],
    });
    const placed =
      (kind) =>
      ({ from, to, type }) => ({ kind, from: end(from, type[0]), to: end(to, type[1]) });
    return [...this.steps.map(placed("chain")), ...[...into, ...outOf].map(placed("link"))].filter(
      ({ from, to }) => Math.min(from.row, to.row) < count && Math.max(from.row, to.row) >= 0,
    );
  }

  #line({ key, name, activity, above, isGroup, span }) {
    const label = isGroup
      ? button(name, () => this.#fold(key), { class: "fold", "aria-expanded": `${!this.#folded.has(key)}` })
      : el("button", { type: "button", class: "choose", tabindex: -1 }, name);
    const title = el(
      "span",
      { class: "name" },
      label,
      activity?.isPinned && el("span", { class: "pin" }, "Pinned"),
    );
    title.style.setProperty("--depth", Math.min(above.length, DEEPEST_INDENT));
    const time = (period, date) =>
      el("span", { class: "time" }, date ? this.#brief(date) : amount(period / this.plan.periodsACount));
    const attributes = {
      class: this.#peak.has(activity?.id) ? "activity at-peak" : "activity",
      role: "listitem",
      "aria-current": activity?.id === this.#chosen && "true",
      "data-id": activity?.id,
      "data-key": isGroup && key,
    };
    const line = el(
      "div",
      attributes,
      title,
      time(span.start, span.start_date),
      time(span.finish, span.finish_date),
    );
    if (activity) this.#lines.set(activity.id, line);
    return line;
  }

  /** A column has room for the year or the time of day, and a short plan needs the time. */
  #brief(date) {
    const shown = this.plan.withoutNeedlessTime(date);
    return shown.includes("T") ? dateText(shown).replace(/ \d{4}/, "") : dateText(shown);
  }

  #fold(key) {
    if (!this.#folded.delete(key)) this.#folded.add(key);
    this.#build();
    const line = [...this.element.querySelectorAll("[data-key]")].find(({ dataset }) => dataset.key === key);
    line.querySelector("button").focus({ preventScroll: true });
  }
}
