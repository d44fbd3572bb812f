// Loading a price sheet into the form, and downloading the form as one.
import { button, el, fill, offerFile } from "../base/dom.js";
import { hyphenated } from "../base/words.js";
import { Problem, call } from "./api.js";
import { crewTexts } from "./crew.js";
import { Faults } from "./faults.js";
import { choice, labelled } from "./fields.js";
import { dayRateText } from "./numbers.js";
import { READING_CHOICES } from "./reading.js";
import { LATE_COST, MOMENTS, momentTexts } from "./targets.js";
import { MEMBERS, cellName } from "./terms.js";

const FAULTS_SHOWN = 4;

export const mayBeSheet = (file) => /\.(csv|tsv|txt|xls[xmb]?|ods)$/i.test(file.name);

export class SheetLoader {
  #form;
  #faults = new Faults();
  #waysOut = el("div", { class: "tools" });
  #status = el("span", { class: "quiet", role: "status" });
  #notes = el("ul", { class: "sheet-notes", "aria-label": "Notes on the sheet" });
  /** Resolves to false if the sheet that is being read is refused. */
  loading = Promise.resolve(true);

  /** `form` has the `draft`, the `source` and the `terms`. `more` stands beside the button. */
  constructor(form, more) {
    this.#form = form;
    const onchange = () => {
      const [file] = input.files;
      if (file) this.load(file).finally(() => (input.value = ""));
    };
    const input = el("input", { type: "file", hidden: true, "aria-label": "Price sheet", onchange });
    const chooser = button("Load a price sheet…", () => input.click());
    this.element = el(
      "div",
      { class: "price-sheet more" },
      el("div", { class: "actions" }, chooser, input, more),
      this.#faults.slot(chooser, "/prices"),
      this.#waysOut,
      this.#status,
      this.#notes,
    );
  }

  refresh() {
    const { sheet } = this.#form.draft;
    const status = sheet ? `Loaded ${sheet.name}.` : "";
    if (this.#status.textContent !== status) this.#status.textContent = status;
    fill(
      this.#notes,
      sheet?.warnings.map((message) => el("li", {}, message)),
    ).hidden = !sheet?.warnings.length;
  }

  /**
   * `options` settle how it is read. `otherwise` is offered if it is refused. Resolves to whether it was
   * loaded.
   */
  load(file, { options = {}, otherwise } = {}) {
    const attempt = async () => {
      this.#faults.clear();
      fill(this.#waysOut);
      try {
        await this.#read(file, options);
        return true;
      } catch (error) {
        this.#showRefusal(error, file, { options, otherwise });
        return false;
      } finally {
        if (this.loading === loading) this.loading = Promise.resolve(true);
      }
    };
    // One at a time, so that the last one chosen is the one that stays.
    const loading = (this.loading = this.loading.then(attempt));
    return loading;
  }

  async #read(file, options) {
    const { source, draft } = this.#form;
    await source.read();
    const parts = {
      ...source.parts,
      prices: file,
      read_options: { ...source.parts.read_options, ...options },
    };
    const text = await (await call("v1/checks", { method: "POST", parts })).text();
    const check = JSON.parse(text);
    const { adjustments, warnings } = JSON.parse(text, withEveryDigit).price_sheet;
    if (!Object.keys(adjustments).length) throw new Problem(422, "It has no price, limit or date.");
    const { terms } = this.#form;
    const said = {
      ...cellTexts(terms, adjustments),
      ...targetTexts(terms.plan, check, adjustments),
      ...crewTexts(adjustments.crew),
    };
    // A late cost alone makes the deadline a due date, unless the planner has typed either.
    const implied = "tardiness_cost" in adjustments ? datesOf(terms.plan, check) : {};
    const sheet = {
      name: file.name,
      texts: { ...implied, ...said },
      warnings: warnings.map(({ message }) => message),
    };
    draft.loadSheet(sheet, Object.keys(said));
  }

  #showRefusal(error, file, { options, otherwise }) {
    if (!(error instanceof Problem)) console.error(error);
    const faults = error.faults?.length ? error.faults : [{ detail: error.message }];
    const details = faults.map(({ place, detail }) => (place ? `${place}: ${detail}` : detail));
    if (details.length > FAULTS_SHOWN + 1)
      details.splice(FAULTS_SHOWN, Infinity, `There are ${details.length - FAULTS_SHOWN} more faults.`);
    const detail = [`${file.name} was not loaded.`, ...details].join(" ");
    this.#faults.show(new Problem(422, detail, [{ pointer: "/prices", detail }]));

    const open = new Set(faults.flatMap((fault) => Object.keys(fault.read_options ?? {})));
    const pickers = READING_CHOICES.filter(({ name }) => open.has(name)).map(({ name, label, choices }) => {
      const onchange = ({ target }) =>
        this.load(file, { options: { ...options, [name]: target.value }, otherwise });
      return labelled(`${label} of the prices`, choice({ "": "Choose…", ...choices }, "", { onchange }));
    });
    fill(this.#waysOut, pickers, otherwise);
  }
}

/** Leaves each number as the text that the service sent, where the browser can tell it. */
function withEveryDigit(name, value, context) {
  return typeof value === "number" ? (context?.source ?? value) : value;
}

/** A resource that the sheet leaves out costs nothing, and has no limit. */
function cellTexts(terms, adjustments) {
  const texts = {};
  for (const [field, member] of Object.entries(MEMBERS)) {
    for (const [id, value] of Object.entries(adjustments[member] ?? {}))
      texts[cellName(id, field)] = terms.textOf(field, value);
  }
  const counted = adjustments.resources && new Set(adjustments.resources);
  for (const { id } of terms.plan.resources.filter(({ id }) => counted && !counted.has(id))) {
    for (const field of Object.keys(MEMBERS)) texts[cellName(id, field)] = field === "unit_cost" ? "0" : "";
  }
  return texts;
}

function targetTexts(plan, check, adjustments) {
  // Whether a due date is hard or soft depends on the rest, so both are taken as the service settled them.
  const texts = [...MOMENTS, "due_factor"].some((key) => key in adjustments) ? datesOf(plan, check) : {};
  if ("tardiness_cost" in adjustments)
    texts[LATE_COST] = dayRateText(adjustments.tardiness_cost, plan.periodsADay);
  return texts;
}

function datesOf({ periodsACount }, check) {
  return Object.assign(
    {},
    ...MOMENTS.map((key) => momentTexts({ project: check.project, check, periodsACount }, key)),
  );
}

/** `parts` name the plan, with the adjustments that the form has. */
export async function downloadSheet(parts, format, planName) {
  const response = await call(`v1/checks/price-sheet?format=${format}`, { method: "POST", parts });
  offerFile(await response.blob(), `${hyphenated(planName)}-prices.${format}`);
}
