// One job: its progress, and then its result.
import { button, el } from "../base/dom.js";
import { resultView } from "../result/view.js";
import { get } from "./api.js";
import { downloadMenu } from "./downloads.js";
import { Faults } from "./faults.js";
import { hasEnded, heading, jobAddress, planOfJob, submittedAt } from "./jobs.js";
import { Progress } from "./progress.js";
import { offersView, steering } from "./steering.js";

export async function jobView({ show, signal, id, point }) {
  let [job, { plan }] = await Promise.all([get(`v1/jobs/${id}`), planOfJob(id)]);
  if (!hasEnded(job)) {
    const progress = new Progress(plan, job);
    show(heading(plan.name, plan.size, linkButton()), progress.element);
    job = await progress.follow(signal);
  }
  const answer = job.result_status && !signal.aborted && (await get(`v1/jobs/${id}/result`));
  if (signal.aborted) return;

  let chosen;
  const onPoint = (index) => {
    chosen = index;
    history.replaceState(null, "", jobAddress(id, index));
  };
  const faults = new Faults();
  const change = button(
    "Change prices or dates",
    () => (location.hash = `${jobAddress(id, chosen)}/change`),
    { class: "primary" },
  );
  const compare = button(
    "Compare with the job before",
    () => (location.hash = `#/compare/${job.parent}/${id}`),
  );
  const steer = steering(plan, job, () => ({ point: chosen, result: answer.points?.[chosen] ?? answer }));
  const offers = (result) => offersView(plan, job, result, chosen);
  const facts = [plan.size, submittedAt(job), job.status === "cancelled" && "stopped early"]
    .filter(Boolean)
    .join(" · ");
  show(
    heading(
      plan.name,
      facts,
      change,
      job.parent && compare,
      answer && downloadMenu(job, () => chosen, faults),
      linkButton(),
    ),
    faults.others,
    job.error && el("p", { class: "card refusal" }, `The search failed. ${job.error.message}`),
    answer
      ? resultView(plan, answer, { point, onPoint, steer, offers })
      : !job.error && el("p", { class: "card" }, "The job was stopped before it had a schedule."),
  );
}

function linkButton() {
  const copy = async ({ target }) => {
    try {
      await navigator.clipboard.writeText(location.href);
      target.textContent = "Copied";
      setTimeout(() => (target.textContent = "Copy link"), 2000);
    } catch {
      // There is no clipboard over plain HTTP.
      prompt("Copy this address:", location.href);
    }
  };
  return button("Copy link", copy, { "aria-live": "polite" });
}
