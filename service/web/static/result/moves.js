// What moved, how far and why.
import { button, card, el, table, tableRow } from "../base/dom.js";
import { reasonOf, shiftText } from "../base/reasons.js";
import { amount, counted } from "../base/words.js";

const MOVES_AT_FIRST = 8;
const MOVES_AT_A_TIME = 200;

/** The furthest first. `onChoose(id)` shows an activity in the schedule. */
export function movesView(plan, result, before, onChoose) {
  const former = new Map(before.schedule.map((entry) => [entry.id, entry]));
  const moves = d3.sort(
    result.schedule
      .map((now) => ({ now, was: former.get(now.id), activity: plan.activityById.get(now.id) }))
      .filter(({ now, was, activity }) => !activity.isSummary && hasMoved(now, was, activity)),
    ({ now, was }) => -Math.abs(now.start - was.start),
  );
  const title = "What moved";
  if (!moves.length)
    return card(title, el("p", { class: "quiet" }, "Nothing. Every activity starts as before."));
  const day = ({ start, start_date: date }) => plan.when(start, date && plan.withoutNeedlessTime(date));
  const row = ({ now, was, activity }) =>
    tableRow([
      [button(activity.name, () => onChoose(activity.id), { class: "link" }), groupHint(plan, activity)],
      day(was),
      day(now),
      shiftText(plan, now.start - was.start, now.start > was.start || now.start_date > was.start_date),
      reasonOf(plan, now) ?? (now.held_by ? "As early as its links and dates allow." : "–"),
    ]);
  const list = table(
    title,
    ["Activity", before.name, "Now", "Moved", "Why"],
    moves.slice(0, MOVES_AT_FIRST).map(row),
  );
  const body = list.querySelector("tbody");
  const addRows = (count) => {
    const rows = moves.slice(body.rows.length, body.rows.length + count).map(row);
    for (const line of rows) body.append(line);
    more.hidden = body.rows.length === moves.length;
    return rows;
  };
  const more = button(
    "Show more moves",
    () => addRows(MOVES_AT_A_TIME)[0].querySelector("button").focus({ preventScroll: true }),
    {
      class: "more",
      hidden: moves.length <= MOVES_AT_FIRST,
    },
  );
  const work = plan.activities.filter(({ isSummary }) => !isSummary).length;
  const count = `${amount(moves.length)} of ${counted(work, "activity", "activities")}, the furthest first.`;
  const view = card(title, el("p", { class: "quiet" }, count), list, more);
  view.classList.add("moves");
  view.addEventListener("print", () => addRows(moves.length));
  return view;
}

function hasMoved(now, was, { duration }) {
  return now.start !== was.start || (duration > 0 && now.start_date !== was.start_date);
}

function groupHint(plan, activity) {
  const group = plan.groupOf(activity);
  return group && el("span", { class: "group" }, group);
}

addEventListener("beforeprint", () => {
  for (const view of document.querySelectorAll(".moves")) view.dispatchEvent(new Event("print"));
});
