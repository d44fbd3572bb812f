// Other questions to ask of a job. Only those that can have an answer are offered.
import { button, el } from "../base/dom.js";
import { causesView } from "../result/refusal.js";
import { Faults, attempt } from "./faults.js";
import { askWhatIf, timeLimitOf } from "./jobs.js";
import { QUESTIONS } from "./questions.js";
import { remediesForm } from "./remedies.js";

const LONGER = 5;
/** The kinds of cause that go when no resource has a limit. */
const OF_LIMITS = ["demand", "clash"];

/** With no schedule, the causes and their controls come first. */
export function offersView(plan, job, result, point) {
  const faults = new Faults();
  const offer = ([label, changes], ofPoint) =>
    button(label, ({ target }) => attempt(target, faults, () => askWhatIf(job, ofPoint, changes)));
  const buttons = result.schedule.length
    ? [
        ...withFilesCrews(plan, result).map((each) => offer(each, point)),
        // What those dates cut short is the whole curve.
        ...withoutCostlyDates(result).map((each) => offer(each)),
      ]
    : withNoSchedule(plan, job, result).map((each) => offer(each));
  const questions = buttons.length > 0 && [el("div", { class: "actions more" }, buttons), faults.others];
  if (result.schedule.length) return questions && el("div", {}, questions);
  return el("div", {}, result.causes ? remediesForm(plan, job, result) : causesView(result), questions);
}

/** Each offer is a label, and what it changes of the question. */
function withNoSchedule(plan, job, { status, causes, soonest, smaller_crews: smaller }) {
  // An earlier release stored only a sentence.
  if (!causes) return [["Ask again, to see what can be eased", {}]];
  const limited = plan.resources.filter(({ max }) => max != null);
  const offers = [];
  if (smaller) {
    const crew = { min: smaller.min, max: plan.project.modes_from?.max ?? 1 };
    offers.push(["Keep the limits, and let crews be smaller", { adjustments: { crew } }]);
  }
  if (causes.some(({ kind }) => kind === "confidence")) {
    offers.push(["Find the cheapest plan, however sure", { adjustments: { confidence: null } }]);
  }
  if (status === "unknown") {
    offers.push(["Search for longer", { options: { time_limit: LONGER * timeLimitOf(job) } }]);
  }
  // Levelling and a curve set the deadline aside, but keep the dates of activities.
  const keepsDates = soonest?.activities.length === 0;
  if (keepsDates && job.kind !== "level") {
    const changes = { kind: "level", adjustments: { limits: "given" } };
    offers.push(["Find the soonest finish with these crews", changes]);
  }
  // Where no crews can make the date sure, lifting their limits would not help.
  if (status === "infeasible" && causes[0].kind === "confidence") return offers;
  // The check's causes count the deadline, which this job may have set aside.
  if (limited.length > 0 && (plan.check.causes ?? []).every(({ kind }) => OF_LIMITS.includes(kind))) {
    const max = new Map(limited.map(({ id }) => [id, null]));
    offers.push(["Find how many crews these dates need", { kind: "solve", adjustments: { max } }]);
  }
  const isLimited = limited.length > 0 || plan.resources.some(({ available }) => available?.length);
  if (!isLimited && causes.every(({ kind }) => kind === "deadline")) {
    offers.push([QUESTIONS.curve.action, { kind: "curve" }]);
  }
  return offers;
}

function withoutCostlyDates({ warnings }) {
  const costly = warnings.find(({ code }) => code === "costly-dates");
  const constraints = new Map(costly?.activities.map((id) => [id, { finish_by: null }]));
  return costly ? [["Ask again without those latest dates", { adjustments: { constraints } }]] : [];
}

/** Where a schedule needs more than its file has. No date helps an activity that needs more by itself. */
function withFilesCrews(plan, { warnings }) {
  if (!warnings.some(({ code }) => code === "above-file-units")) return [];
  const raised = new Map();
  // Levelling lets work with a fixed start pass a limit.
  for (const { demands } of plan.activities.filter(({ dates }) => dates.start == null)) {
    for (const [id, units] of demands) {
      const { max, from_file: file } = plan.resourceById.get(id);
      const needed = Math.ceil(units.toPrecision(12));
      if (needed > (raised.get(id) ?? max ?? file?.max ?? Infinity)) raised.set(id, needed);
    }
  }
  const label = "Find the soonest finish with the crews in your file";
  if (!raised.size) return [[label, { kind: "level" }]];
  return [
    [`${label}, and more where one activity needs them`, { kind: "level", adjustments: { max: raised } }],
  ];
}
