// The first view, and the ways to hand the page a plan.
import { button, el } from "../base/dom.js";
import { goTo } from "./address.js";
import { call } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { keepFile } from "./kept.js";
import { newId } from "./storage.js";

/** Each file has an address of its own, so that Back leads to the one before, with its form. */
export async function openPlan(file) {
  const id = newId();
  await keepFile(id, file);
  goTo(`#/plan/${id}`);
}

// Anywhere on the page, as a browser would leave it for a file dropped beside the target.
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  openPlan(event.dataTransfer.files[0]);
});

export function dropZone() {
  const faults = new Faults();
  const input = el("input", {
    type: "file",
    hidden: true,
    "aria-label": "Plan file",
    onchange: () => openPlan(input.files[0]),
  });
  const openExample = async () =>
    openPlan(new File([await (await call("static/example.json")).blob()], "footbridge.json"));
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
