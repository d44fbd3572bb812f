// What has changed since the schedule that a result started from.
import { shiftText } from "../base/reasons.js";
import { messagesCard } from "./messages.js";

/** `onChoose(id)` shows an activity in the schedule. */
export function sinceView(plan, { since }, onChoose) {
  if (!since) return null;
  const entries = since.moves.map(({ id, later }) => ({
    id,
    message: `${plan.activityById.get(id).name} starts ${later ? shiftText(plan, later) : "at another time"}.`,
  }));
  const view = messagesCard(plan, entries, onChoose, {
    title: "Since the earlier schedule",
    lead: since.message,
    shown: 5,
    things: "moves",
  });
  view.classList.add("since");
  return view;
}
