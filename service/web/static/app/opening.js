// The views that put a plan in the form: from a file, or from an earlier job.
import { button, el, fill } from "../base/dom.js";
import { Plan } from "../base/plan.js";
import { noteText, notesView } from "../result/notes.js";
import { goTo, showAddress } from "./address.js";
import { get, post } from "./api.js";
import { ColumnList } from "./columns.js";
import { Draft } from "./draft.js";
import { Faults } from "./faults.js";
import { PlanForm } from "./form.js";
import { dropZone, openPlan } from "./home.js";
import { askWhatIf, heading, jobAddress, kindOfWhatIf, planOfJob } from "./jobs.js";
import { keepFile, keptFile } from "./kept.js";
import { Reader } from "./reader.js";
import { ProjectList, ReadingPanel } from "./reading.js";
import { mayBeSheet } from "./sheet.js";
import { newId, store, stored } from "./storage.js";
import { Update } from "./updating.js";

const SAID_BY_THE_FORM = ["infeasible", "rates-as-prices", "several-projects"];

/** A place in the view that is filled anew, while the controls around it stay as they are. */
const slot = () => el("div", { class: "slot" });

export async function planView(view) {
  const file = await keptFile(view.id);
  if (file) await new FileView(file, view).open();
  else lostFileView(view);
}

class FileView {
  #file;
  #view;
  #reader;
  #form;
  #faults = new Faults();
  #projects;
  #columns;
  #panel;
  #update;
  #slots = {
    heading: slot(),
    firstNotes: slot(),
    earlier: slot(),
    columnsAbove: slot(),
    otherNotes: slot(),
    columnsBelow: slot(),
    otherFile: slot(),
  };
  /** The last reading that succeeded. */
  #check;

  constructor(file, view) {
    this.#file = file;
    this.#view = view;
    const draft = new Draft(view.id);
    const reader = (this.#reader = new Reader(file, draft, (outcome) => this.#show(outcome)));
    const read = () => reader.read();
    const update = (this.#update = new Update(draft));
    this.#form = new PlanForm(draft, {
      name: file.name.replace(/\.\w+$/, ""),
      get parts() {
        return reader.parts;
      },
      read,
      async ask(question) {
        const job = await post("v1/jobs", { ...reader.parts, ...update.of(question) });
        goTo(jobAddress(job.id));
      },
    });
    this.#projects = new ProjectList(draft, read);
    this.#panel = new ReadingPanel(draft, this.#faults, read);
    this.#columns = new ColumnList(draft, () => {
      this.#panel.namedColumns.refresh();
      read();
    });
  }

  async open() {
    await Promise.all([this.#reader.read(), this.#update.open(this.#form)]);
    const { heading, firstNotes, earlier, columnsAbove, otherNotes, columnsBelow, otherFile } = this.#slots;
    fill(earlier, earlierDraftOffer(this.#file, this.#view.id, this.#form.draft));
    this.#view.show(
      [heading, this.#faults.others, this.#projects.element, firstNotes, columnsAbove, earlier],
      [this.#update.element, this.#form.element, otherNotes, columnsBelow, this.#panel.element, otherFile],
    );
    takeDroppedSheets(this.#form, this.#view.signal);
  }

  #show({ check, error }) {
    const { heading, firstNotes, otherNotes, otherFile } = this.#slots;
    for (const emptied of [heading, firstNotes, otherNotes, otherFile]) fill(emptied);
    this.#check = check ?? this.#check;
    this.#faults.clear();
    this.#projects.show(this.#check?.projects);
    this.#panel.show(this.#check);
    if (error) this.#showRefusal(error);
    else if (this.#projects.isUnanswered) this.#showOnlyProjects();
    else this.#showPlan(new Plan(check.project, check));
    if (heading.isConnected) this.#view.retitle();
  }

  #showRefusal(error) {
    const isOfFile = error.status === 422 || error.status === 413;
    const retry = !isOfFile && button("Try again", () => this.#reader.read());
    const title = isOfFile ? "This file cannot be read" : "This file was not read";
    fill(this.#slots.heading, heading(title, this.#file.name, retry));
    fill(this.#slots.otherFile, dropZone());
    this.#form.element.hidden = true;
    this.#faults.show(error);
  }

  #showOnlyProjects() {
    fill(this.#slots.heading, heading("Which project?", this.#file.name));
    this.#form.element.hidden = true;
  }

  #showPlan(plan) {
    const [{ check }, slots, { name }] = [plan, this.#slots, this.#file];
    const notes = check.warnings.filter(({ code }) => !SAID_BY_THE_FORM.includes(code));
    const [first, others] = [true, false].map((is) =>
      notes.filter(({ weight }) => is === (weight === "high")),
    );
    fill(slots.heading, heading(check.project.name || name, `${name} · ${plan.size}`));
    fill(slots.firstNotes, fatalView(plan), notesView(plan, first, {}));
    fill(slots.otherNotes, notesView(plan, others, { open: true }));
    if (check.columns) this.#showColumns(check.columns);
    this.#update.show(plan);
    this.#form.show(plan);
  }

  /** Guesses stand open above the form. The list then stays there while they are settled. */
  #showColumns(columns) {
    const { element } = this.#columns;
    this.#columns.show(columns);
    if (element.parentNode) return;
    element.open = columns.some(({ in_doubt: isGuess }) => isGuess);
    fill(element.open ? this.#slots.columnsAbove : this.#slots.columnsBelow, element);
  }
}

/** A planner who mends a file and opens it again need not type its prices again. */
function earlierDraftOffer(file, id, draft) {
  const name = `lowpeak-last-draft:${file.name}`;
  const ids = JSON.parse(stored("sessionStorage", name)) ?? [];
  if (!ids.includes(id)) store("sessionStorage", name, JSON.stringify([id, ...ids]));
  const earlier = ids.map((other) => new Draft(other)).find(({ hasAdjustments }) => hasAdjustments);
  if (!earlier || draft.hasAdjustments) return null;
  const take = () => {
    draft.takeOver(earlier);
    offer.remove();
  };
  const offer = el(
    "div",
    { class: "card actions" },
    `You set prices, limits or dates for ${file.name} before.`,
    button("Use them here", take),
  );
  return offer;
}

/** The draft outlasts its file where the browser keeps none, or has dropped it. */
function lostFileView({ show, id, signal }) {
  const take = async (file) => {
    await keepFile(id, file);
    showAddress();
  };
  const input = el("input", {
    type: "file",
    "aria-label": "Plan file",
    onchange: () => take(input.files[0]),
  });
  const text = "This browser no longer has it. What you typed for it in this tab is kept.";
  show(heading("Choose the file again"), el("div", { class: "card stack" }, el("p", {}, text), input));
  takeDrops(signal, () => true, take);
}

export async function changeView({ show, signal, id, point }) {
  const [job, { plan, file }] = await Promise.all([get(`v1/jobs/${id}`), planOfJob(id, point)]);
  if (signal.aborted) return;
  const form = new PlanForm(draftOfChange(jobAddress(id, point)), {
    name: plan.name,
    parts: { file },
    read: async () => true,
    ask: (question) => askWhatIf(job, point, question),
    job,
    kind: kindOfWhatIf(job, point),
  });
  form.show(plan);
  const back = el("a", { href: jobAddress(id, point) }, "Back to the result");
  const start = job.cost ? " · the search goes on from the last schedule" : "";
  show(heading(plan.name, plan.size + start, back), fatalView(plan), form.element);
  takeDroppedSheets(form, signal);
}

/** Back and a reload find the draft that they left. A new visit goes on with one that no job has taken. */
function draftOfChange(address) {
  const name = `lowpeak-last-change:${address}`;
  let id = history.state?.draft;
  if (!id) {
    const last = stored("sessionStorage", name);
    id = last && !new Draft(last).isSent ? last : newId();
    history.replaceState({ draft: id }, "");
  }
  store("sessionStorage", name, id);
  return new Draft(id);
}

/** A sheet that is dropped on a form is taken for its prices. One that has none may be another plan. */
function takeDroppedSheets(form, signal) {
  const take = async (file, target) => {
    const otherwise = button(`Open ${file.name} as a plan instead`, () => openPlan(file));
    const isOnForm = target instanceof Node && form.element.contains(target);
    const isLoaded = await form.sheetLoader.load(file, { otherwise });
    if (!isLoaded && !isOnForm) await openPlan(file);
  };
  takeDrops(signal, (file) => mayBeSheet(file) && !form.element.hidden, take);
}

/** Until the view is left, the files that are `wanted` go to `take`, and are not opened as plans. */
function takeDrops(signal, isWanted, take) {
  const ondrop = (event) => {
    const [file] = event.dataTransfer.files;
    if (!file || !isWanted(file)) return;
    event.preventDefault();
    event.stopPropagation();
    take(file, event.target);
  };
  addEventListener("drop", ondrop, { capture: true, signal });
}

function fatalView(plan) {
  return plan.check.warnings
    .filter(({ code }) => code === "infeasible")
    .map((note) => el("p", { class: "card refusal" }, noteText(plan, note)));
}
