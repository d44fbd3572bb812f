// What the views of jobs share.
import { el } from "../base/dom.js";
import { Plan } from "../base/plan.js";
import { call } from "./api.js";

const STARTED = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const hasEnded = (job) => job.status !== "queued" && job.status !== "running";
export const submittedAt = (job) => STARTED.format(new Date(job.created_at));

export function jobAddress(id, point) {
  return point === undefined ? `#/jobs/${id}` : `#/jobs/${id}/points/${point}`;
}

/** A job's plan, and its project as a `file` that can be sent back with every digit as it was. */
export async function planOfJob(id) {
  const file = await (await call(`v1/jobs/${id}/project`)).blob();
  const checking = call("v1/checks", { method: "POST", parts: { file }, prefer: "return=minimal" });
  const project = JSON.parse(await file.text());
  return { plan: new Plan(project, await (await checking).json()), file };
}

export function heading(title, subtitle, ...actions) {
  const words = el("div", {}, el("h1", {}, title), subtitle && el("p", { class: "quiet" }, subtitle));
  return el("header", { class: "heading" }, words, el("div", { class: "actions" }, actions));
}
