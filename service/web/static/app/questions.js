// The three things that a planner may ask, by the kind of job that answers each.
import { el } from "../base/dom.js";

export const QUESTIONS = {
  solve: {
    title: "The fewest crews for a date",
    detail: "You set the finish. It finds the cheapest crews and machines that make it.",
    action: "Find the cheapest plan",
  },
  level: {
    title: "The soonest finish with the crews I have",
    detail: "You set the crews. It finds the earliest finish that they allow.",
    action: "Find the soonest finish",
  },
  curve: {
    title: "What each date costs",
    detail: "It prices many finish dates, so that you can choose one.",
    action: "Compare finish dates",
  },
};

export function questionPicker(kind, onChange) {
  const option = ([value, { title, detail }]) =>
    el(
      "label",
      { class: "card" },
      el("input", {
        type: "radio",
        name: "question",
        value,
        checked: value === kind,
        onchange: () => onChange(value),
      }),
      el("span", {}, el("strong", {}, title), el("span", { class: "hint" }, detail)),
    );
  return el(
    "fieldset",
    { class: "questions" },
    el("legend", {}, "What do you want to know?"),
    Object.entries(QUESTIONS).map(option),
  );
}
