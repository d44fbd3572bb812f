// Two jobs side by side.
import { card, el, showAllButton, table, tableRow } from "../base/dom.js";
import { shiftText } from "../base/reasons.js";
import { amount, chanceText, money } from "../base/words.js";
import { bestPoint } from "../result/finishes.js";
import { scheduleViews } from "../result/view.js";
import { get } from "./api.js";
import { changesText } from "./changes.js";
import { heading, jobAddress, planOfJob, submittedAt } from "./jobs.js";
import { QUESTIONS } from "./questions.js";

const RESOURCES_COMPARED = 12;
const CHANGES_SHOWN = 6;

async function sideOf({ id, point }) {
  const [job, { plan }] = await Promise.all([get(`v1/jobs/${id}`), planOfJob(id)]);
  const answer = job.cost && (await get(`v1/jobs/${id}/result`));
  if (!answer?.points) return { job, plan, result: answer };
  const shown = answer.points[point] ? point : bestPoint(answer.points);
  return { job, plan, point: shown, result: answer.points[shown] };
}

export async function compareView({ show, id, point, other }) {
  const sides = await Promise.all([{ id, point }, other].map(sideOf));
  const [first, second] = sides;
  const signed = (difference, text) =>
    difference ? `${difference > 0 ? "+" : "−"}${text(Math.abs(difference))}` : "–";
  const row = (name, cell, difference = () => "") =>
    tableRow([
      name,
      ...sides.map((side) => (side.result ? cell(side) : "–")),
      first.result && second.result ? difference() : "",
    ]);
  const numbers = (name, valueOf, text) =>
    row(
      name,
      (side) => (valueOf(side) === undefined ? "–" : text(valueOf(side))),
      () => signed(valueOf(second) - valueOf(first), text),
    );
  const isAlike = first.result && second.result && haveOneNetwork(first.plan, second.plan);
  const later = () => second.result.makespan - first.result.makespan;
  const about = (name, cell) => tableRow([name, ...sides.map(cell), ""], { class: "words" });
  const figures = [
    about("Project", ({ job, plan, point }) => el("a", { href: jobAddress(job.id, point) }, plan.name)),
    about("File", ({ job }) => job.file ?? "–"),
    about("Submitted", ({ job }) => submittedAt(job)),
    about("Question", ({ job }) => QUESTIONS[job.kind].title),
    about("What it changed", ({ job }) => changesText(job, CHANGES_SHOWN) || "–"),
    row(
      "Finish",
      ({ plan, result }) => plan.finishOf(result),
      () => (isAlike && later() ? shiftText(second.plan, later()) : "–"),
    ),
    sides.some(({ result }) => result?.risk) && [
      row("Chance of being on time", ({ result: { risk } }) =>
        risk?.on_time == null ? "–" : chanceText(risk.on_time),
      ),
      row("80% sure by", ({ plan, result: { risk } }) => (risk ? plan.sureBy(risk) : "–")),
    ],
    sides.some(({ result }) => result && result.tally.money !== null) &&
      numbers("Cost", ({ result }) => result.tally.money ?? undefined, money),
    sides.some(({ result }) => result?.cost.tardiness) &&
      numbers("Of it, lateness", ({ result }) => result.cost.tardiness, money),
    sides.some(({ result }) => result?.unpriced.length) &&
      numbers("Crews and machines with no price", ({ result }) => result.tally.units, amount),
    row("Proved best", ({ result }) => (result.status === "optimal" ? "Yes" : "No")),
  ];
  const names = new Map(sides.flatMap(({ plan }) => plan.resources.map(({ id, name }) => [id, name])));
  const capacity = (id) => (side) =>
    side.plan.resourceById.has(id) ? side.result?.capacities[id] : undefined;
  const resources = d3
    .sort(names, ([id]) => -Math.abs(capacity(id)(second) - capacity(id)(first)))
    .map(([id, name]) => numbers(name, capacity(id), amount));
  const before = isAlike && {
    name: "First",
    plan: first.plan.inModesOf(first.result.schedule),
    figures: first.result,
    schedule: first.result.schedule,
    usage: first.result.usage,
  };
  show(
    heading("Two jobs side by side"),
    card(
      "Figures",
      table("Comparison", ["", "First", "Second", "Difference"], [figures, resources]),
      showAllButton(resources, RESOURCES_COMPARED, "resources"),
    ),
    isAlike
      ? scheduleViews(second.plan, second.result, before)
      : el(
          "p",
          { class: "card quiet" },
          "Their schedules are shown together only if both have one, of the same activities.",
        ),
  );
}

function haveOneNetwork(...plans) {
  const [one, other] = plans.map(({ project, activities, resources }) =>
    JSON.stringify([
      project.calendar,
      resources.map(({ id }) => id),
      activities.map(({ id, duration, demands }) => [id, duration, [...demands]]),
    ]),
  );
  return one === other;
}
