// Links that were tight in the plan and have opened, so that the planner sees work that must not be parted.
import { messagesCard } from "./messages.js";

/** `onChoose(id)` shows an activity in the schedule. On the page, `close(link)` gives a control for it. */
export function openedView(plan, { opened_links: links }, onChoose, close) {
  if (!links?.length) return null;
  const entries = links.map((link) => ({
    id: link.successor,
    message: link.message,
    control: close?.(link),
  }));
  const view = messagesCard(plan, entries, onChoose, {
    title: "Work that no longer follows closely",
    lead: "The widest gap first. Check that none of these has to follow at once.",
    shown: 5,
    things: "gaps",
  });
  view.classList.add("opened-links");
  return view;
}
