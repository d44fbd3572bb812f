// A newer export of a plan, which is to stay near the schedule of an earlier job.
import { button, card, el } from "../base/dom.js";
import { goTo } from "./address.js";
import { Problem, call, get } from "./api.js";
import { Draft } from "./draft.js";
import { Faults, attempt } from "./faults.js";
import { labelled } from "./fields.js";
import { jobAddress, planOfJob, submittedAt } from "./jobs.js";
import { keepFile } from "./kept.js";
import { newId } from "./storage.js";

/** For a job's page. `point()` is the point of a curve that is on it. */
export function updateButton(job, point) {
  const onchange = async () => {
    const id = newId();
    await keepFile(id, input.files[0]);
    new Draft(id).changeUpdate({ job: job.id, point: point() });
    goTo(`#/plan/${id}`);
  };
  const input = el("input", { type: "file", hidden: true, "aria-label": "Newer export", onchange });
  return [button("Update from a newer export…", () => input.click()), input];
}

/** Stands above the form of such an export, and adds to its request. For any other plan it does neither. */
export class Update {
  #draft;
  #freeze = el("input", { type: "date", max: "9999-12-31", "aria-label": "Keep the work promised before" });
  #freezeField = labelled(
    "Keep the work promised before",
    this.#freeze,
    "What was to start before that day stays, or slips only as far as it must.",
  );
  element = el("div", { class: "slot" });

  constructor(draft) {
    this.#draft = draft;
    this.#freeze.value = draft.update?.freeze ?? "";
    this.#freeze.addEventListener("input", () => draft.changeUpdate({ freeze: this.#freeze.value }));
  }

  /** The earlier job may have been deleted, which the request will then say. */
  async open(form) {
    const { job: id, point } = this.#draft.update ?? {};
    if (!id) return;
    const job = await get(`v1/jobs/${id}`).catch(() => null);
    const faults = new Faults();
    const takeTerms = async () => {
      const parts = { file: (await planOfJob(id, point)).file };
      const sheet = await call("v1/checks/price-sheet?format=csv", { method: "POST", parts });
      await form.sheetLoader.load(new File([await sheet.blob()], "the earlier job's prices.csv"));
    };
    const startAfresh = () => {
      this.#draft.changeUpdate({ job: undefined });
      this.element.replaceChildren();
    };
    const earlier = job ? `the job of ${submittedAt(job)}` : "an earlier job";
    const link = el("a", { href: jobAddress(id, point) }, earlier);
    this.element.replaceChildren(
      card(
        "An update",
        el(
          "div",
          { class: "stack" },
          el("p", {}, "Work stays as near as it can to where it was in ", link, "."),
          this.#freezeField,
          el(
            "div",
            { class: "actions" },
            button("Use its prices, limits and dates", ({ target }) => attempt(target, faults, takeTerms)),
            button("Start afresh instead", startAfresh, { class: "link" }),
          ),
          faults.others,
        ),
      ),
    );
  }

  show(plan) {
    this.#freezeField.hidden = !plan.project.calendar;
  }

  /** The question of a form, as an update. */
  of(question) {
    const { job, point, freeze } = this.#draft.update ?? {};
    if (!job) return question;
    if (this.#freeze.validity.badInput)
      throw new Problem(422, "The date of the promised work is not complete.");
    const frozen = freeze && !this.#freezeField.hidden ? { freeze } : {};
    return { ...question, start_from: { job, point }, adjustments: { ...question.adjustments, ...frozen } };
  }
}
