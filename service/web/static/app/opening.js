// The views that open a plan: from a file, the example, or an earlier job.
import { button, el } from "../base/dom.js";
import { Plan } from "../base/plan.js";
import { plainWords } from "../base/words.js";
import { notesView } from "../result/notes.js";
import { call, get, post } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { planForm } from "./form.js";
import { heading, jobAddress, planOfJob } from "./jobs.js";
import { columnsView, readingOptions } from "./reading.js";

const SAID_BY_THE_FORM = ["infeasible", "rates-as-prices"];

/** The file that was chosen last, and how to read it. */
let upload = null;

function open(file, readOptions = {}) {
  upload = { file, read_options: readOptions };
  if (location.hash === "#/plan") dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = "#/plan";
}

// Anywhere on the page, as a browser would leave it for a file dropped beside the target.
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  open(event.dataTransfer.files[0]);
});

function dropZone() {
  const faults = new Faults();
  const input = el("input", {
    type: "file",
    hidden: true,
    "aria-label": "Plan file",
    onchange: () => open(input.files[0]),
  });
  const openExample = async () =>
    open(new File([await (await call("static/example.json")).blob()], "footbridge.json"));
  return el(
    "section",
    { class: "card drop stack", "aria-label": "Open a plan" },
    el("h2", {}, "Drop a plan here"),
    el(
      "p",
      { class: "quiet" },
      "From Primavera, MS Project, GanttProject or a task tracker; a sheet; or project JSON",
    ),
    el(
      "div",
      { class: "actions" },
      button("Choose a file…", () => input.click(), { class: "primary" }),
      button("Try the example", ({ target }) => attempt(target, faults, openExample)),
    ),
    input,
    faults.others,
  );
}

export function homeView({ show }) {
  const step = (title, text) => el("li", {}, el("strong", {}, title), el("p", { class: "quiet" }, text));
  show(
    el(
      "div",
      { class: "welcome" },
      el("h1", {}, "How few crews and machines does your project need?"),
      el(
        "p",
        { class: "quiet" },
        "lowpeak moves work within its links and dates, so that the peaks you pay for come down.",
      ),
    ),
    dropZone(),
    el(
      "ol",
      { class: "steps" },
      step("Open your plan", "Its links, calendar and progress are kept."),
      step("Ask your question", "The fewest crews, the soonest finish, or what each date costs."),
      step("Take the schedule back", "Into your planning tool, or as a report for a client."),
    ),
  );
}

export async function planView({ show }) {
  if (!upload) return location.replace("#/");
  const source = upload;
  const faults = new Faults();
  const reading = readingOptions(source.read_options, faults, (options) => open(source.file, options));
  let check;
  try {
    check = await post("v1/checks", source);
  } catch (error) {
    if (error.status !== 422 && error.status !== 413) throw error;
    show(heading("This file cannot be read", source.file.name), faults.others, reading, dropZone());
    return faults.show(error);
  }
  const plan = new Plan(check.project, check);
  const notes = check.warnings.filter(({ code }) => !SAID_BY_THE_FORM.includes(code));
  const columns =
    check.columns && columnsView(check.columns, source.read_options, (options) => open(source.file, options));
  show(
    heading(check.project.name || source.file.name, `${source.file.name} · ${plan.size}`),
    fatalView(check.warnings),
    notesView(
      plan,
      notes.filter(({ weight }) => weight === "high"),
      {},
    ),
    check.columns?.some(({ in_doubt: isGuess }) => isGuess) && columns,
    planForm(plan, { forCheck: source, forJob: source }),
    notesView(
      plan,
      notes.filter(({ weight }) => weight !== "high"),
      { open: true },
    ),
    !check.columns?.some(({ in_doubt: isGuess }) => isGuess) && columns,
    check.format !== "json" && reading,
  );
}

export async function changeView({ show, id, point }) {
  const [job, { plan, file }] = await Promise.all([get(`v1/jobs/${id}`), planOfJob(id)]);
  const back = el("a", { href: jobAddress(id, point) }, "Back to the result");
  const start = job.cost ? " · the search goes on from the last schedule" : "";
  show(
    heading(plan.name, plan.size + start, back),
    fatalView(plan.check.warnings),
    planForm(plan, { forCheck: { file }, forJob: { start_from: { job: id, point } } }, job),
  );
}

function fatalView(warnings) {
  return warnings
    .filter(({ code }) => code === "infeasible")
    .map(({ message }) => el("p", { class: "card refusal" }, plainWords(message)));
}
