// The list of earlier jobs.
import { button, el, table, tableRow } from "../base/dom.js";
import { money } from "../base/words.js";
import { call, get } from "./api.js";
import { Faults, attempt } from "./faults.js";
import { heading, jobAddress, submittedAt } from "./jobs.js";

const STATES = { queued: "Waiting", running: "Running", failed: "Failed", cancelled: "Stopped" };
const QUESTIONS = { solve: "Cheapest plan", level: "Soonest finish", curve: "Finish dates" };
const OUTCOMES = {
  optimal: "Proved cheapest",
  feasible: "Done",
  infeasible: "Impossible",
  unknown: "Nothing found",
};

export async function historyView({ show }) {
  let page = await get("v1/jobs");
  if (!page.jobs.length) {
    return show(
      heading("Earlier jobs"),
      el("p", { class: "card" }, "There are none yet. ", el("a", { href: "#/" }, "Open a plan"), "."),
    );
  }
  const faults = new Faults();
  const rowsOf = ({ jobs }) => jobs.map((job) => jobRow(job, faults));
  const list = table(
    "Earlier jobs",
    ["Project", "Submitted", "Question", "State", "Cost", "Compare", "Remove"],
    rowsOf(page),
  );
  const older = async () => {
    page = await get(`v1/jobs?cursor=${page.next}`);
    const rows = rowsOf(page);
    list.querySelector("tbody").append(...rows);
    rows[0]?.querySelector("a").focus();
    more.hidden = !page.next;
  };
  const more = button("Show older jobs", () => attempt(more, faults, older), {
    class: "more",
    hidden: !page.next,
  });
  const ticked = () => [...list.querySelectorAll(":checked")].map(({ value }) => value).reverse();
  const compare = button("Compare the two", () => (location.hash = `#/compare/${ticked().join("/")}`), {
    class: "primary",
    hidden: true,
  });
  list.addEventListener("change", () => (compare.hidden = ticked().length !== 2));
  show(
    heading("Earlier jobs", "Tick two to set them side by side.", compare),
    faults.others,
    el("div", { class: "card" }, list, more),
  );
}

function outcomeOf({ kind, result_status: status }) {
  return kind === "level" && status === "optimal" ? "Proved soonest" : OUTCOMES[status];
}

function jobRow(job, faults) {
  const name = job.name || "Untitled project";
  const isCurve = job.kind === "curve";
  const remove = async () => {
    if (!confirm(`Delete this job of “${name}”, with its result?`)) return;
    await call(`v1/jobs/${job.id}`, { method: "DELETE" });
    (row.nextSibling ?? row.previousSibling)?.querySelector("a").focus();
    row.remove();
  };
  const row = tableRow([
    el("a", { href: jobAddress(job.id) }, name),
    submittedAt(job),
    QUESTIONS[job.kind],
    STATES[job.status] ?? (isCurve && job.cost ? "Done" : outcomeOf(job)),
    job.cost ? (isCurve ? `from ${money(job.cost.resources)}` : money(job.cost.total)) : "–",
    el("input", { type: "checkbox", value: job.id, "aria-label": `Compare ${name} of ${submittedAt(job)}` }),
    button("Delete", ({ target }) => attempt(target, faults, remove), {
      class: "link",
      "aria-label": `Delete ${name}`,
    }),
  ]);
  return row;
}
