// The list of earlier jobs.
import { button, el, table, tableRow } from "../base/dom.js";
import { tallyText } from "../base/tally.js";
import { capitalised, money, timeText } from "../base/words.js";
import { goTo } from "./address.js";
import { call, get } from "./api.js";
import { changesText } from "./changes.js";
import { Faults, attempt } from "./faults.js";
import { compareAddress, heading, jobAddress, submittedAt } from "./jobs.js";
import { QUESTIONS } from "./questions.js";

const STATES = { queued: "Waiting", running: "Running", failed: "Failed", cancelled: "Stopped" };
const OUTCOMES = {
  optimal: "Proved cheapest",
  feasible: "Done",
  infeasible: "Impossible",
  unknown: "Nothing found",
};
const CHANGES_SHOWN = 2;

export async function historyView({ show }) {
  let page = await get("v1/jobs");
  if (!page.jobs.length) {
    return show(
      heading("Earlier jobs"),
      el("p", { class: "card" }, "There are none yet. ", el("a", { href: "#/" }, "Open a plan"), "."),
    );
  }
  const faults = new Faults();
  const ticked = () => [...list.querySelectorAll(":checked")].map(({ value }) => ({ id: value })).reverse();
  const offerComparison = () => (compare.hidden = ticked().length !== 2);
  const rowsOf = ({ jobs }) => jobs.map((job) => jobRow(job, faults, offerComparison));
  const list = table(
    "Earlier jobs",
    ["Project", "Submitted", "Question", "State", "Finish", "Cost or crews", "Compare", "Remove"],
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
  const compare = button("Compare the two", () => goTo(compareAddress(...ticked())), {
    class: "primary",
    hidden: true,
  });
  list.addEventListener("change", offerComparison);
  show(
    heading("Earlier jobs", "Tick two to set them side by side. A curve shows its cheapest date.", compare),
    faults.others,
    el("div", { class: "card history" }, list, more),
  );
}

function stateOf({ kind, status, result_status: outcome, cost }) {
  if (status in STATES) return STATES[status];
  if (kind === "curve" && cost) return "Done";
  return kind === "level" && outcome === "optimal" ? "Proved soonest" : OUTCOMES[outcome];
}

function finishOf(job) {
  return job.cost
    ? capitalised(timeText(job.finish_date?.slice(0, 10) ?? job.makespan, job.period_minutes))
    : "–";
}

/** An earlier release noted no `tally`. */
function costOf({ tally, cost }) {
  if (!cost) return "–";
  return tally ? tallyText(tally) : money(cost.total);
}

function jobRow(job, faults, onRemoved) {
  const name = job.name || job.file || "Untitled project";
  const remove = async () => {
    if (!confirm(`Delete this job of “${name}”, with its result?`)) return;
    await call(`v1/jobs/${job.id}`, { method: "DELETE" });
    (row.nextSibling ?? row.previousSibling)?.querySelector("a").focus();
    row.remove();
    onRemoved();
  };
  const facts = [job.name && job.file, changesText(job, CHANGES_SHOWN)].filter(Boolean).join(" · ");
  const row = tableRow([
    [el("a", { href: jobAddress(job.id) }, name), facts && el("span", { class: "group" }, facts)],
    submittedAt(job),
    QUESTIONS[job.kind].brief,
    stateOf(job),
    finishOf(job),
    costOf(job),
    el("input", { type: "checkbox", value: job.id, "aria-label": `Compare ${name} of ${submittedAt(job)}` }),
    button("Delete", ({ target }) => attempt(target, faults, remove), {
      class: "link",
      "aria-label": `Delete ${name}`,
    }),
  ]);
  return row;
}
