// The activities that are done otherwise than planned, and what each change is for.
import { counted } from "../base/words.js";
import { messagesCard } from "./messages.js";

/** `onChoose(id)` shows an activity in the schedule. On the page, `putBack(change)` gives a control for it. */
export function modesView(plan, { mode_changes: changes }, onChoose, putBack) {
  if (!changes?.length) return null;
  const entries = changes.map((change) => ({ ...change, control: putBack?.(change) }));
  const view = messagesCard(plan, entries, onChoose, {
    title: "Crews and modes that changed",
    lead: `${counted(changes.length, "activity", "activities")}, the greatest saving first.`,
    shown: 8,
    things: "changes",
  });
  view.classList.add("mode-changes");
  return view;
}
