// The activities that are done otherwise than planned, and what each change is for.
import { button, card, el, showAllButton } from "../base/dom.js";
import { counted } from "../base/words.js";

const CHANGES_SHOWN = 8;

/** `onChoose(id)` shows an activity in the schedule. On the page, `putBack(change)` gives a control for it. */
export function modesView(plan, { mode_changes: changes }, onChoose, putBack) {
  if (!changes?.length) return null;
  const rows = changes.map((change) => {
    const { name } = plan.activityById.get(change.id);
    const words = change.message.startsWith(name)
      ? [button(name, () => onChoose(change.id), { class: "link" }), change.message.slice(name.length)]
      : change.message;
    return el("li", {}, el("span", {}, words), putBack?.(change));
  });
  const view = card(
    "Crews and modes that changed",
    el(
      "p",
      { class: "quiet" },
      `${counted(changes.length, "activity", "activities")}, the greatest saving first.`,
    ),
    el("ul", {}, rows),
    showAllButton(rows, CHANGES_SHOWN, "changes"),
  );
  view.classList.add("mode-changes");
  return view;
}
