// Links that were tight in the plan and have opened, so that the planner sees work that must not be parted.
import { button, card, el, showAllButton } from "../base/dom.js";

const LINKS_SHOWN = 5;

/** `onChoose(id)` shows an activity in the schedule. On the page, `close(link)` gives a control for it. */
export function openedView(plan, { opened_links: links }, onChoose, close) {
  if (!links?.length) return null;
  const rows = links.map((link) => {
    const { name } = plan.activityById.get(link.successor);
    const words = link.message.startsWith(name)
      ? [button(name, () => onChoose(link.successor), { class: "link" }), link.message.slice(name.length)]
      : link.message;
    return el("li", {}, el("span", {}, words), close?.(link));
  });
  const view = card(
    "Work that no longer follows closely",
    el("p", { class: "quiet" }, "The widest gap first. Check that none of these has to follow at once."),
    el("ul", {}, rows),
    showAllButton(rows, LINKS_SHOWN, "gaps"),
  );
  view.classList.add("opened-links");
  return view;
}
