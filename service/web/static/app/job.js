// One job: its progress, and then its result.
import { button, el } from "../base/dom.js";
import { resultView } from "../result/view.js";
import { goTo } from "./address.js";
import { get } from "./api.js";
import { changesText } from "./changes.js";
import { downloadMenu } from "./downloads.js";
import { Faults } from "./faults.js";
import { compareAddress, hasEnded, heading, jobAddress, planOfJob, submittedAt } from "./jobs.js";
import { closing } from "./lags.js";
import { offersView } from "./offers.js";
import { Progress } from "./progress.js";
import { pinsView, puttingBack, steering } from "./steering.js";
import { makingSure } from "./sureness.js";
import { updateButton } from "./updating.js";

const CHANGES_SHOWN = 4;

export async function jobView({ show, signal, id, point }) {
  let [job, { plan }] = await Promise.all([get(`v1/jobs/${id}`), planOfJob(id)]);
  if (!hasEnded(job)) {
    const progress = new Progress(plan, job);
    show(heading(plan.name, factsOf(plan, job), linkButton()), progress.element);
    job = await progress.follow(signal);
  }
  if (signal.aborted) return;
  const [answer, hasParent] = await Promise.all([
    job.result_status && get(`v1/jobs/${id}/result`),
    job.parent && exists(job.parent),
  ]);
  if (signal.aborted) return;

  let chosen;
  const onPoint = (index) => {
    chosen = index;
    history.replaceState(null, "", jobAddress(id, index));
  };
  const faults = new Faults();
  const change = button("Change prices or dates", () => goTo(`${jobAddress(id, chosen)}/change`), {
    class: "primary",
  });
  const compare = button("Compare with the job before", () =>
    goTo(compareAddress({ id: job.parent, point: job.parent_point }, { id, point: chosen })),
  );
  const shown = () => ({ point: chosen, result: answer.points?.[chosen ?? 0] ?? answer });
  const controls = {
    steer: steering(plan, job, () => chosen),
    pins: pinsView(plan, job, () => chosen),
    putBack: puttingBack(plan, job, () => chosen),
    close: closing(plan, job, () => chosen),
    makeSure: makingSure(plan, job, () => chosen),
    offers: (result) => offersView(plan, job, result, chosen),
  };
  show(
    heading(
      plan.name,
      factsOf(plan, job),
      change,
      hasParent && compare,
      job.cost && updateButton(job, () => chosen),
      answer && downloadMenu(job, shown, faults),
      linkButton(),
    ),
    faults.others,
    job.error && el("p", { class: "card refusal" }, `The search failed. ${job.error.message}`),
    answer
      ? resultView(plan, answer, { point, onPoint, ...controls })
      : !job.error && el("p", { class: "card" }, "The job was stopped before it had a schedule."),
  );
}

function factsOf(plan, job) {
  const facts = [
    job.name !== plan.project.name && job.name,
    job.file,
    plan.size,
    submittedAt(job),
    job.status === "cancelled" && "stopped early",
  ];
  const changes = changesText(job, CHANGES_SHOWN);
  return [
    facts.filter(Boolean).join(" · "),
    changes && el("span", { class: "changes" }, `${job.parent ? "What if" : "With"}: ${changes}`),
  ];
}

/** A job outlasts the one that it started from. */
function exists(id) {
  return get(`v1/jobs/${id}`).then(Boolean, (error) => error.status !== 404);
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
