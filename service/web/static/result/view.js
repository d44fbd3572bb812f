// A result or a curve, as the page and the report both show it.
import { beforeOf } from "../base/before.js";
import { el, fill } from "../base/dom.js";
import { bestPoint, finishesView } from "./finishes.js";
import { modesView } from "./modes.js";
import { movesView } from "./moves.js";
import { hireView, needsView } from "./needs.js";
import { notesView } from "./notes.js";
import { openedView } from "./opened.js";
import { refusalView } from "./refusal.js";
import { riskView } from "./risk.js";
import { savingView } from "./saving.js";
import { sinceView } from "./since.js";
import { timelineView } from "./timeline.js";

/**
 * Of a curve, `point` is shown first if there is such a one, and `onPoint(index)` hears of each that is shown.
 * On the page, `offers(result)` gives buttons for other questions, `steer` the controls of a chosen
 * activity, `pins` lists those, `putBack` undoes a change of mode, and `close` the opening of a link.
 * `makeSure(result)` gives a control that asks how sure it is, or makes it surer.
 * Others read a report, so there the planner's notes are `folded` away.
 */
export function resultView(
  plan,
  answer,
  { point, onPoint, offers, steer, pins, putBack, close, makeSure, folded = false } = {},
) {
  const notes = (warnings, options) =>
    folded ? foldedNotes(plan, warnings) : notesView(plan, warnings, options);
  const results = answer.points ?? [answer];
  if (!results[0].schedule.length) {
    return el(
      "div",
      { class: "stack" },
      refusalView(results[0], offers?.(results[0])),
      notes(results[0].warnings, { open: true }),
    );
  }
  const saving = el("div", { "aria-live": "polite" });
  const details = el("div", { class: "stack" });
  const show = (index) => {
    const result = results[index];
    const before = beforeOf(plan, result);
    if (answer.points) onPoint?.(index);
    fill(saving, savingView(plan, result, !result.risk && makeSure?.(result)));
    fill(
      details,
      notes(result.warnings, { open: false, offers: offers?.(result) }),
      riskView(plan, result, before, makeSure?.(result)),
      needsView(plan, result, before),
      hireView(plan, result),
      scheduleViews(plan, result, before, { steer, putBack, close }),
    );
  };
  const first = results[point] ? point : bestPoint(results);
  show(first);
  return el(
    "div",
    { class: "stack" },
    saving,
    pins,
    answer.points && finishesView(plan, results, first, show),
    details,
  );
}

export function scheduleViews(ownPlan, result, before, { steer, putBack, close } = {}) {
  const plan = ownPlan.inModesOf(result.schedule);
  const timeline = timelineView(plan, result, before, steer);
  return [
    sinceView(plan, result, timeline.reveal),
    modesView(plan, result, timeline.reveal, putBack),
    openedView(plan, result, timeline.reveal, close),
    movesView(plan, result, before, timeline.reveal),
    timeline.element,
  ];
}

function foldedNotes(plan, warnings) {
  const notes = notesView(plan, warnings, { open: true });
  return notes && el("details", { class: "card folded" }, el("summary", {}, "The planner's notes"), notes);
}
