import { card, el, showAllButton, table, tableRow } from "../base/dom.js";
import { amount, money, percent } from "../base/words.js";

const NEEDS_SHOWN = 12;

function priceOf(resource, { capacities }) {
  return (resource.unit_cost ?? 0) * Math.max(0, capacities[resource.id] - (resource.owned ?? 0));
}

/** The greatest saving first, and then the greatest cost. A hired unit counts as if it stayed throughout. */
export function rankedResources(plan, result, before) {
  const worth = (resource, figures) =>
    priceOf(
      { ...resource, unit_cost: (resource.unit_cost ?? 0) + (resource.period_cost ?? 0) * result.makespan },
      figures,
    );
  return d3.sort(
    plan.resources,
    (resource) => worth(resource, result) - worth(resource, before.figures),
    (resource) => -worth(resource, result),
  );
}

/** How many of each resource the schedule needs. */
export function needsView(plan, result, before) {
  if (!plan.resources.length) return null;
  const change = (saving, text) =>
    el("span", { class: saving > 0 ? "gain" : saving < 0 ? "loss" : "quiet" }, saving ? text(saving) : "–");
  const meter = (share) => {
    const bar = el("span", { class: "meter" });
    bar.style.setProperty("--share", `${100 * share}%`);
    return [percent(share), bar];
  };
  const { figures } = before;
  const isLevel = "makespan_bound" in result;
  const priced = !plan.isUnpriced && !isLevel && plan.resources.some(({ unit_cost: price }) => price > 1);
  const shown = (value, text = amount) => (value == null ? "–" : text(value));
  const columnOf = (heading, valueOf, text) =>
    plan.resources.some(valueOf) && [heading, (resource) => shown(valueOf(resource), text)];
  const inFile = ({ id, from_file: terms }) =>
    el("span", { class: result.capacities[id] > terms?.max && "loss" }, shown(terms?.max));
  const columns = [
    ["Resource", ({ name }) => name],
    [before.name, ({ id }) => amount(figures.capacities[id])],
    ["Now", ({ id }) => el("strong", {}, amount(result.capacities[id]))],
    priced && !plan.hasHire
      ? ["Saving", (resource) => change(priceOf(resource, figures) - priceOf(resource, result), money)]
      : [
          "Change",
          ({ id }) =>
            change(figures.capacities[id] - result.capacities[id], (fewer) => d3.format("+,")(-fewer)),
        ],
    plan.resources.some(({ from_file: terms }) => terms?.max) && ["In your file", inFile],
    columnOf("At most", ({ max }) => max),
    columnOf("Owned", ({ owned }) => owned),
    priced && ["Price of a unit", (resource) => money(resource.unit_cost ?? 0)],
    !isLevel && columnOf(plan.rateHeading, ({ period_cost: rate }) => rate && rate * plan.periodsADay, money),
    !isLevel && columnOf("Each arrival", ({ mobilisation_cost: price }) => price, money),
    priced && !plan.hasHire && ["Cost", (resource) => money(priceOf(resource, result))],
    ["Kept busy", ({ id }) => meter(result.usage[id].utilisation)],
  ].filter(Boolean);
  const rows = rankedResources(plan, result, before).map((resource) =>
    tableRow(columns.map(([, cell]) => cell(resource))),
  );
  const headings = columns.map(([heading]) => heading);
  return card(
    "Resources needed",
    table("Capacities", headings, rows),
    showAllButton(rows, NEEDS_SHOWN, "resources"),
  );
}

/** The units on site from when to when, for whoever books them. Null without hire. */
export function hireView(plan, result) {
  const rows = plan.resources.flatMap(({ id, name }) =>
    (result.usage[id].hire ?? []).map(({ units, start, start_date: from, finish, finish_date: to }) =>
      tableRow([
        name,
        amount(units),
        plan.when(start, from),
        plan.when(finish, to),
        plan.lasting(finish - start),
      ]),
    ),
  );
  const list = table("Hire plan", ["Resource", "Hired units", "From", "Until", "Stay"], rows);
  return (
    rows.length > 0 &&
    el("details", { class: "card hire" }, el("summary", {}, "The hire plan, as a table"), list)
  );
}
