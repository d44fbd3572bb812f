// Solving again from a result: with an activity's dates changed, or for another question.
import { button, el } from "../base/dom.js";
import { Problem, post } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { labelled, readInto, timeField } from "./fields.js";
import { QUESTIONS } from "./questions.js";

const DATES = { start: "Pinned at", not_before: "Not before", finish_by: "Finish by" };

async function askAgain(job, point, kind, adjustments) {
  const options = { time_limit: job.options.time_limit };
  const next = await post("v1/jobs", { start_from: { job: job.id, point }, kind, adjustments, options });
  location.hash = `#/jobs/${next.id}`;
}

/** `shown()` gives the `point` and the `result` that are on the page. */
export function steering(plan, job, shown) {
  return (activity, span) => {
    const faults = new Faults();
    const fields = Object.entries(DATES).map(([name, label]) => {
      const given = activity.dates[name];
      return [name, timeField(plan, given, typeof given === "string" ? given : null, label), label];
    });
    const submit = (pin) => {
      const found = [];
      const changed = fields.filter(([, field]) => field.isChanged());
      const dates = Object.fromEntries(
        changed.map(([name, { read }]) => [name, readInto(found, `/${name}`, read)]),
      );
      if (found.length) throw new Problem(422, "Some fields are mistyped.", found);
      const { start = pin, ...others } = dates;
      const { point, result } = shown();
      // A point of a curve is the cheapest plan for its own finish.
      const finish =
        point === undefined ? {} : { deadline: result.finish_date ?? result.makespan, due: null };
      return askAgain(job, point, job.kind === "level" ? "level" : "solve", {
        ...finish,
        constraints: new Map([[activity.id, start === null ? { ...others, start } : others]]),
        pins: start == null ? undefined : new Map([[activity.id, start]]),
      });
    };
    // A milestone's date does not say which end of its day it is at.
    const here =
      span.start_date && (activity.duration || span.start_date.includes("T")) ? span.start_date : span.start;
    const onsubmit = (event) => {
      event.preventDefault();
      attempt(form, faults, () => submit(event.submitter?.value ? here : undefined));
    };
    const form = el(
      "form",
      { class: "steer", novalidate: true, onsubmit },
      fields.map(([name, field, label]) =>
        labelled(label, field.controls, null, faults.slot(field.input, `/${name}`)),
      ),
      el(
        "div",
        { class: "actions" },
        el("button", { class: "primary" }, "Solve again"),
        el("button", { value: "here" }, "Pin it here"),
      ),
      faults.others,
    );
    return form;
  };
}

/** Buttons for the questions that may have an answer, where this job's had none or one that the file cannot staff. */
export function offersView(plan, job, result, point) {
  const faults = new Faults();
  const offer = (label, kind, adjustments) =>
    button(label, ({ target }) => attempt(target, faults, () => askAgain(job, point, kind, adjustments)), {
      class: !result.schedule.length && "primary",
    });
  const limited = plan.resources.filter(({ max }) => max != null);
  const unlimited = { max: new Map(limited.map(({ id }) => [id, null])) };
  const isShort = result.warnings.some(({ code }) => code === "above-file-units");
  const offers = result.schedule.length
    ? [isShort && offer("Find the soonest finish with the crews in your file", "level")]
    : [
        limited.length > 0 &&
          job.kind !== "level" &&
          offer("Find the soonest finish with these crews", "level"),
        limited.length > 0 && offer("Find how many crews these dates need", "solve", unlimited),
        !limited.length && job.kind !== "curve" && offer(QUESTIONS.curve.action, "curve"),
      ];
  return offers.some(Boolean) && el("div", {}, el("div", { class: "actions more" }, offers), faults.others);
}
