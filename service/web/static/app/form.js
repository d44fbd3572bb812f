// Where a planner sets prices and dates, and starts a job.
import { button, card, el, fill } from "../base/dom.js";
import { counted } from "../base/words.js";
import { Problem } from "./api.js";
import { Controls } from "./bound.js";
import { crewAdjustment, crewField } from "./crew.js";
import { dateFields } from "./dates.js";
import { Faults, attempt } from "./faults.js";
import { choice, labelled } from "./fields.js";
import { timeLimitOf } from "./jobs.js";
import { pinFields, removedPins } from "./pins.js";
import { priceTable } from "./prices.js";
import { QUESTIONS, questionPicker } from "./questions.js";
import { SheetLoader, downloadSheet } from "./sheet.js";
import { surenessAdjustments, surenessFields } from "./sureness.js";
import { Targets } from "./targets.js";
import { HIRE_FIELDS, PAY, Terms } from "./terms.js";

const SEARCH_TIMES = new Map([
  [3, "3 seconds"],
  [10, "10 seconds"],
  [30, "30 seconds"],
  [120, "2 minutes"],
  [600, "10 minutes"],
  [3600, "1 hour"],
]);
const KIND = "/kind";
const TIME_LIMIT = "/options/time_limit";

export class PlanForm {
  #targets;
  #controls;
  #faults;
  #action = el("button", { class: "primary" });
  element = el("form", {
    class: "setup",
    novalidate: true,
    hidden: true,
    onsubmit: (event) => this.#submit(event),
  });

  /**
   * `source` is where the plan comes from:
   * - `parts` name it in a request;
   * - `read()` resolves to whether it can be read, once the form shows it as it is now to be read;
   * - `ask(question)` starts the job;
   * - `job` and `kind` are those that the form goes on from, if any.
   */
  constructor(draft, source) {
    this.draft = draft;
    this.source = source;
    const download = (label, format) => button(label, () => this.#download(format), { class: "link" });
    this.sheetLoader = new SheetLoader(this, [
      el("span", { class: "quiet" }, "Or download this one to fill in:"),
      download("Excel", "xlsx"),
      download("CSV", "csv"),
    ]);
    draft.onChange = () => this.#controls?.refresh();
  }

  get #kind() {
    return this.draft.text(KIND) ?? this.source.kind ?? "solve";
  }

  get #timeLimit() {
    return this.draft.text(TIME_LIMIT) ?? `${timeLimitOf(this.source.job)}`;
  }

  /** Lays the draft over a plan, or over the same file as it has been read again. */
  show(plan) {
    const { draft, element } = this;
    const focused = element.contains(document.activeElement) && document.activeElement;
    this.terms = new Terms(plan, draft, this.source.job);
    this.#targets = new Targets(plan, draft);
    this.#controls = new Controls(draft);
    this.#faults = new Faults();
    const picker = questionPicker((kind) => draft.type(KIND, kind));
    fill(
      element,
      picker.element,
      crewField(plan, draft, this.#controls, this.#faults),
      this.#crewsCard(),
      this.#datesCard(plan),
    ).hidden = false;
    this.#controls.onRefresh(() => {
      picker.choose(this.#kind);
      this.#action.textContent = QUESTIONS[this.#kind].action;
      this.sheetLoader.refresh();
      // Levelling needs no prices or dates, but whatever was said is sent, and so stays in sight.
      const isLevel = this.#kind === "level";
      const hasPrices = draft.isTyped(PAY) || this.terms.isSaid(["unit_cost", "owned", ...HIRE_FIELDS]);
      element.dataset.kind = this.#kind;
      element.classList.toggle("no-prices", isLevel && !hasPrices);
      element.classList.toggle("no-targets", isLevel && !this.#targets.isSaid);
    });
    if (focused) (focused.isConnected ? focused : element.elements[focused.name])?.focus?.();
  }

  #crewsCard() {
    const { draft } = this;
    const putBack = button("", () => draft.putBackDisplaced(), { class: "link" });
    const clear = () => confirm("Clear all that you have typed or loaded here?") && draft.clear();
    const clearButton = button("Clear my changes", clear, { class: "link" });
    this.#controls.onRefresh(() => {
      putBack.hidden = !draft.displacedCount;
      putBack.textContent = `Put back the ${counted(draft.displacedCount, "value")} that I had typed`;
      clearButton.hidden = !draft.hasAdjustments;
    });
    return card(
      "Crews and machines",
      el("p", { class: "quiet levelling" }, "How many you have of each."),
      el(
        "p",
        { class: "quiet price" },
        "The price of a unit is paid once for each crew or machine, and any rate on top. Owned ones are free.",
      ),
      priceTable(this.terms, this.#controls, this.#faults, () => this.#kind),
      this.sheetLoader.element,
      el("div", { class: "actions undoing" }, putBack, clearButton),
    );
  }

  #datesCard(plan) {
    const former = timeLimitOf(this.source.job);
    const times = SEARCH_TIMES.has(former) ? SEARCH_TIMES : [[former, `${former} seconds`], ...SEARCH_TIMES];
    const time = this.#controls.bind(choice(new Map(times)), TIME_LIMIT, () => this.#timeLimit);
    const { baseline, planned } = plan.check;
    return card(
      "Dates",
      el(
        "div",
        { class: "stack" },
        el(
          "p",
          { class: "quiet" },
          "With no limit on crews, the earliest finish is ",
          el("strong", {}, plan.dayOfFinish(baseline)),
          planned && [", and your plan's is ", el("strong", {}, plan.dayOfFinish(planned))],
          ".",
        ),
        dateFields(this.#targets, this.#controls, this.#faults),
        surenessFields(plan, this.draft, this.#controls, this.#faults),
        pinFields(plan, this.draft, this.#controls),
        labelled("Search for up to", time, null, this.#faults.slot(time, TIME_LIMIT)),
        this.#faults.others,
        this.#action,
      ),
    );
  }

  #adjustments() {
    const found = [];
    const adjustments = {
      ...this.terms.adjustments(found),
      ...this.#targets.adjustments(found),
      ...surenessAdjustments(this.terms.plan, this.draft, found),
      crew: crewAdjustment(this.terms.plan, this.draft),
      remove_pins: removedPins(this.terms.plan, this.draft),
    };
    if (found.length) throw new Problem(422, "Some fields are mistyped.", found);
    return adjustments;
  }

  /**
   * Waits for a file or a price sheet that is still being read. If either is refused, that is shown instead.
   */
  async #whenRead(action) {
    const outcomes = await Promise.all([this.source.read(), this.sheetLoader.loading]);
    if (outcomes.every(Boolean)) await attempt(this.element, this.#faults, action);
  }

  #submit(event) {
    event.preventDefault();
    this.#whenRead(async () => {
      const [kind, adjustments] = [this.#kind, this.#adjustments()];
      if (kind === "level" && !this.terms.hasLimit(kind)) {
        const detail =
          "Say how many you have of at least one resource. With no limit, the soonest finish is the one above.";
        throw new Problem(422, detail);
      }
      await this.source.ask({ kind, adjustments, options: { time_limit: Number(this.#timeLimit) } });
      this.draft.markSent();
    });
  }

  #download(format) {
    this.#whenRead(() =>
      downloadSheet({ ...this.source.parts, adjustments: this.#adjustments() }, format, this.source.name),
    );
  }
}
