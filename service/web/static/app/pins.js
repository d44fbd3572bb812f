// The pins of an earlier job's plan, which the form keeps unless they are unticked.
import { el } from "../base/dom.js";

const nameOf = ({ id }) => `/adjustments/remove_pins/${id}`;

export function removedPins(plan, draft) {
  const removed = plan.pinned.filter((activity) => draft.text(nameOf(activity)));
  return removed.length ? removed.map(({ id }) => id) : undefined;
}

export function pinFields(plan, draft, controls) {
  return plan.pinned.map((activity) => {
    const onchange = () => draft.type(nameOf(activity), box.checked ? "" : "removed");
    const box = el("input", { type: "checkbox", onchange });
    controls.onRefresh(() => (box.checked = !draft.text(nameOf(activity))));
    return el("label", { class: "tick" }, box, `Keep the pin: ${plan.pinText(activity)}`);
  });
}
