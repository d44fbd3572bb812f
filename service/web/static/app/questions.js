// The three things that a planner may ask, by the kind of job that answers each.
import { el } from "../base/dom.js";

export const QUESTIONS = {
  solve: {
    title: "The fewest crews for a date",
    brief: "Cheapest plan",
    detail: "You set the finish. It finds the cheapest crews and machines that make it.",
    action: "Find the cheapest plan",
  },
  level: {
    title: "The soonest finish with the crews I have",
    brief: "Soonest finish",
    detail: "You set the crews. It finds the earliest finish that they allow.",
    action: "Find the soonest finish",
  },
  curve: {
    title: "What each date costs",
    brief: "Finish dates",
    detail: "It prices many finish dates, so that you can choose one.",
    action: "Compare finish dates",
  },
};

/** Gives its `element`, and `choose(kind)`. */
export function questionPicker(onChange) {
  const option = ([value, { title, detail }]) =>
    el(
      "label",
      { class: "card" },
      el("input", {
        type: "radio",
        name: "question",
        value,
        onchange: () => onChange(value),
      }),
      el("span", {}, el("strong", {}, title), el("span", { class: "hint" }, detail)),
    );
  const element = el(
    "fieldset",
    { class: "questions" },
    el("legend", {}, "What do you want to know?"),
    Object.entries(QUESTIONS).map(option),
  );
  return { element, choose: (kind) => (element.querySelector(`[value="${kind}"]`).checked = true) };
}
