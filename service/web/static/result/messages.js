// A card that lists what a result says of single activities, each with a way to it and a control.
import { button, card, el, showAllButton } from "../base/dom.js";

/**
 * Each of `entries` has a `message`, the `id` of its activity and any `control`. `onChoose(id)` shows that in
 * the schedule. At first only `shown` are, of so many `things`.
 */
export function messagesCard(plan, entries, onChoose, { title, lead, shown, things }) {
  const rows = entries.map(({ id, message, control }) => {
    const { name } = plan.activityById.get(id);
    const words = message.startsWith(name)
      ? [button(name, () => onChoose(id), { class: "link" }), message.slice(name.length)]
      : message;
    return el("li", {}, el("span", {}, words), control);
  });
  const view = card(
    title,
    el("p", { class: "quiet" }, lead),
    el("ul", {}, rows),
    showAllButton(rows, shown, things),
  );
  view.classList.add("messages");
  return view;
}
