// A result or a curve, as the page and the report both show it.
import { beforeOf } from "../base/before.js";
import { el, fill } from "../base/dom.js";
import { bestPoint, finishesView } from "./finishes.js";
import { movesView } from "./moves.js";
import { hireView, needsView } from "./needs.js";
import { notesView } from "./notes.js";
import { noScheduleView, savingView } from "./saving.js";
import { timelineView } from "./timeline.js";

/**
 * Of a curve, `point` is shown first if there is such a one, and `onPoint(index)` hears of each that is shown.
 * `isPoint` also marks a lone result that was taken from a curve. On the page, `offers(result)` gives buttons
 * for other questions, and `steer` the controls of a chosen activity.
 */
export function resultView(
  plan,
  answer,
  { point, onPoint, offers, steer, isPoint = Boolean(answer.points) } = {},
) {
  const results = answer.points ?? [answer];
  if (!results[0].schedule.length) {
    return el(
      "div",
      { class: "stack" },
      noScheduleView(results[0], offers?.(results[0])),
      notesView(plan, results[0].warnings, { open: true }),
    );
  }
  const saving = el("div", { "aria-live": "polite" });
  const details = el("div", { class: "stack" });
  const show = (index) => {
    const result = results[index];
    const before = beforeOf(plan, result);
    if (answer.points) onPoint?.(index);
    fill(saving, savingView(plan, result, before, { isPoint }));
    fill(
      details,
      notesView(plan, result.warnings, { open: false, offers: offers?.(result) }),
      needsView(plan, result, before),
      hireView(plan, result),
      scheduleViews(plan, result, before, steer),
    );
  };
  const first = results[point] ? point : bestPoint(plan, results);
  show(first);
  return el(
    "div",
    { class: "stack" },
    saving,
    answer.points && finishesView(plan, results, first, show),
    details,
  );
}

export function scheduleViews(plan, result, before, steer) {
  const timeline = timelineView(plan, result, before, steer);
  return [movesView(plan, result, before, timeline.reveal), timeline.element];
}
