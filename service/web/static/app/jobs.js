// What the views of jobs share.
import { el } from "../base/dom.js";
import { Plan } from "../base/plan.js";
import { goTo } from "./address.js";
import { call, post } from "./api.js";

const DEFAULT_TIME_LIMIT = 10;
const STARTED = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const timeLimitOf = (job) => job?.options.time_limit ?? DEFAULT_TIME_LIMIT;
export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";
export const submittedAt = (job) => STARTED.format(new Date(job.created_at));

export function jobAddress(id, point) {
  return point === undefined ? `#/jobs/${id}` : `#/jobs/${id}/points/${point}`;
}

/** A point of a curve is the cheapest plan for its own finish. */
export const kindOfWhatIf = (job, point) => (point === undefined ? job.kind : "solve");

/** Each side has an `id` and, of a curve, may have a `point`. */
export function compareAddress(...sides) {
  const part = ({ id, point }) => (point == null ? id : `${id}/points/${point}`);
  return `#/compare/${sides.map(part).join("/")}`;
}

/**
 * Asks a job's question again, and shows the new job. `changes` may have `kind`, `adjustments` and `options`.
 */
export async function askWhatIf(job, point, changes) {
  const next = await post("v1/jobs", { what_if: { job: job.id, point }, ...changes });
  goTo(jobAddress(next.id));
}

/**
 * A job's plan, and its project as a `file` that can be sent back with every digit as it was.
 * With a `point` of its curve, the deadline is that one's finish.
 */
export async function planOfJob(id, point) {
  const file = await (
    await call(`v1/jobs/${id}/project${point === undefined ? "" : `?point=${point}`}`)
  ).blob();
  const checking = call("v1/checks", { method: "POST", parts: { file }, prefer: "return=minimal" });
  const project = JSON.parse(await file.text());
  return { plan: new Plan(project, await (await checking).json()), file };
}

export function heading(title, subtitle, ...actions) {
  const words = el("div", {}, el("h1", {}, title), subtitle && el("p", { class: "quiet" }, subtitle));
  return el("header", { class: "heading" }, words, el("div", { class: "actions" }, actions));
}
