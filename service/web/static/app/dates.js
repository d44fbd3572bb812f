// The due date, the cost of lateness and the deadline.
import { el } from "../base/dom.js";
import { counted } from "../base/words.js";
import { dayRateField, labelled, readInto, timeField } from "./fields.js";

export function dateFields(plan, faults) {
  const { project, check } = plan;
  const costLabel = project.calendar ? "Cost of a late day" : "Cost of a late period";
  const fields = {
    due: timeField(plan, project.due, check.due_date, "Due date"),
    tardiness_cost: dayRateField(plan, project.tardiness_cost, {}),
    deadline: timeField(plan, project.deadline, check.deadline_date, "Deadline"),
  };
  const shown = (name, label, hint) =>
    labelled(
      label,
      fields[name].controls,
      hint,
      faults.slot(fields[name].input, `/adjustments/${name}`, `/project/${name}`),
    );
  const unit = project.calendar ? "" : " In periods.";
  const day = plan.periodMinutes
    ? `A day is ${counted(plan.dayMinutes / 60, "working hour")}. Part of one costs its share.`
    : null;

  return {
    element: el(
      "div",
      { class: "stack" },
      shown("deadline", "Deadline", `Hard: the plan never finishes later.${unit}`),
      shown("due", "Due date", `Soft: missed only if that saves more than it costs.${unit}`),
      shown("tardiness_cost", costLabel, day),
    ),

    /** The three go together, as each one's meaning depends on the others. */
    read(found) {
      if (!Object.values(fields).some((field) => field.isChanged())) return {};
      const [due, cost, deadline] = Object.entries(fields).map(([name, { read }]) =>
        readInto(found, `/adjustments/${name}`, read),
      );
      const fault = (name, detail) => found.push({ pointer: `/adjustments/${name}`, detail });
      if (due === null && deadline === null) fault("deadline", "Give a deadline, a due date, or both.");
      if (due != null && cost === null)
        fault(
          "tardiness_cost",
          "A due date needs this. If the date may not be passed, make it the deadline.",
        );
      if (due === null && cost && fields.tardiness_cost.isChanged())
        fault("due", "Give the date from which lateness counts.");
      if (due != null && deadline != null && position(deadline) < position(due)) {
        fault("deadline", "This is before the due date. Move it, or clear it.");
      }
      const changedCost = fields.tardiness_cost.isChanged() ? cost : undefined;
      return { due, deadline, tardiness_cost: due === null ? null : changedCost };
    },

    /** Takes over what a price sheet changed, from the answer of a check. */
    take(answer) {
      for (const name of ["due", "deadline"]) {
        if (answer[name] !== check[name]) fields[name].set(answer[`${name}_date`] ?? answer[name]);
      }
      if (answer.project.tardiness_cost !== project.tardiness_cost)
        fields.tardiness_cost.set(answer.project.tardiness_cost);
    },
  };

  /** Comparable with another time of the same kind, and NaN for a period of a calendar. */
  function position(time) {
    if (typeof time === "string") return Date.parse(time.includes("T") ? time : `${time}T23:59`);
    return project.calendar ? NaN : Number(time.text ?? time);
  }
}
