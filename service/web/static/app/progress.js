// A job while it waits and runs.
import { beforeOf } from "../base/before.js";
import { button, el, fill } from "../base/dom.js";
import { tallyText } from "../base/tally.js";
import { counted, money, percent } from "../base/words.js";
import { curveChart } from "../charts/curve.js";
import { chartFrame, redraw } from "../charts/drawing.js";
import { fallingChart } from "../charts/falling.js";
import { get, post } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { hasEnded, timeLimitOf } from "./jobs.js";

const POLL_MILLISECONDS = 400;
const RETRY_MILLISECONDS = 2000;

export class Progress {
  #headline = el("h2");
  #detail = el("p", { class: "quiet" });
  #bar = el("progress", { "aria-label": "Search time used" });
  #chart = el("div");
  #history = [];
  #pointsDrawn;

  constructor(plan, job) {
    Object.assign(this, { plan, job, timeLimit: timeLimitOf(job) });
    const faults = new Faults();
    const stop = async (control) => {
      await post(`v1/jobs/${job.id}/cancel`);
      control.textContent = "Stopping…";
    };
    const stopButton = button("Stop and keep the best", ({ target }) =>
      attempt(target, faults, () => stop(target)),
    );
    const top = el("div", { class: "heading" }, el("div", {}, this.#headline, this.#detail), stopButton);
    this.element = el(
      "section",
      { class: "card stack progress", "aria-label": "Progress" },
      top,
      faults.others,
      this.#bar,
      this.#chart,
    );
  }

  /** Resolves to the job once it has ended, or the view is left. A service that is away is waited for. */
  async follow(signal) {
    let { job } = this;
    while (!hasEnded(job) && !signal.aborted) {
      try {
        await this.#show(job);
        await pause(POLL_MILLISECONDS);
        job = await get(`v1/jobs/${job.id}`);
      } catch (error) {
        if (error.status !== 0 && !(error.status >= 500)) throw error;
        this.#detail.textContent =
          "The service is not answering. The job is kept, and this page will keep trying.";
        await pause(RETRY_MILLISECONDS);
      }
    }
    return job;
  }

  async #show(job) {
    const { compiling, cost, seconds } = job.progress;
    if (job.status === "queued")
      return this.#say(
        job.queue_position > 1
          ? `Waiting behind ${counted(job.queue_position - 1, "job")}`
          : "Waiting for a free solver",
        "You can leave, and find this under Earlier jobs.",
      );
    if (compiling) {
      this.#bar.removeAttribute("value");
      return this.#say(
        "Compiling the solver for this kind of plan",
        "That happens once, and takes about a minute. It uses none of your search time.",
      );
    }
    this.#bar.value = Math.min(1, seconds / this.timeLimit);
    if (cost === null || !job.cost) return this.#say("Searching", "No schedule yet.");
    if (job.kind === "level") return this.#say(`Soonest so far: ${this.plan.lasting(cost)}`, "");
    return job.kind === "curve" ? this.#showCurve(job) : this.#showCost(job);
  }

  #showCost({ tally, progress: { cost, lower_bound: bound, seconds } }) {
    const { figures, phrase } = beforeOf(this.plan);
    const former = figures.cost.total;
    const saving =
      cost < former ? `${percent(1 - cost / former)} below the ${money(former)} ${phrase}. ` : "";
    const least = bound ? `Nothing can cost less than ${money(bound)}.` : "";
    // The search's own cost counts a unit with no price as 1, which is no money.
    if (tally?.units) this.#say(`Best so far: ${tallyText(tally)}`, "");
    else this.#say(`Best so far: ${money(cost)}`, saving + least);
    if (!this.#history.length) {
      this.#history.push({ seconds: 0, cost: Math.max(former, cost) });
      fill(
        this.#chart,
        chartFrame("falling", (width) => fallingChart(this.#history, this.timeLimit, width)),
      );
    }
    this.#history.push({ seconds, cost });
    // A cost that stays needs only its two ends, however long the search.
    if (this.#history.at(-3)?.cost === cost) this.#history.splice(-2, 1);
    redraw(this.#chart);
  }

  async #showCurve({ id, progress }) {
    const state = `${progress.points} ${progress.cost} ${progress.evaluations}`;
    if (state === this.#pointsDrawn) return;
    const { points } = await get(`v1/jobs/${id}/result`);
    this.#pointsDrawn = state;
    this.#say(
      `${counted(points.length, "finish date")} so far`,
      "Each point is a whole schedule, which you can open when the search ends.",
    );
    fill(this.#chart, curveChart(this.plan, points));
  }

  #say(headline, detail) {
    this.#headline.textContent = headline;
    this.#detail.textContent = detail;
  }
}

function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
