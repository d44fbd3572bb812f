// The fields of the due date, the cost of lateness and the deadline.
import { el } from "../base/dom.js";
import { counted } from "../base/words.js";
import { countHint, labelled } from "./fields.js";
import { LATE_COST, momentTexts } from "./targets.js";

export function dateFields(targets, controls, faults) {
  const { plan } = targets;
  const textOf = (name) => () => targets.text(name);
  const slot = (input, key) => faults.slot(input, `/adjustments/${key}`, `/project/${key}`);

  const momentField = (key, label, hint) => {
    const [name, clockName] = Object.keys(momentTexts(plan, key));
    if (!clockName) {
      const period = controls.number(name, textOf(name), { "aria-label": label });
      return labelled(label, period, `${hint} ${countHint(plan)}`, slot(period, key));
    }
    const date = controls.moment(name, textOf(name), {
      type: "date",
      max: "9999-12-31",
      "aria-label": label,
    });
    const clock = controls.moment(clockName, textOf(clockName), {
      type: "time",
      hidden: !plan.periodMinutes,
      "aria-label": `${label}, time of day`,
    });
    return labelled(label, el("div", { class: "pair" }, date, clock), hint, slot(date, key));
  };

  const cost = controls.number(LATE_COST, textOf(LATE_COST), {});
  const day = plan.periodMinutes
    ? `A day is ${counted(plan.dayMinutes / 60, "working hour")}. Part of one costs its share.`
    : null;
  return el(
    "div",
    { class: "stack targets" },
    momentField("deadline", "Deadline", "Hard: the plan never finishes later."),
    momentField("due", "Due date", "Soft: missed only if that saves more than it costs."),
    labelled(`Cost of a late ${plan.unit}`, cost, day, slot(cost, "tardiness_cost")),
    el(
      "p",
      { class: "hint levelling" },
      "These do not hold back the soonest finish, which is set against them.",
    ),
  );
}
