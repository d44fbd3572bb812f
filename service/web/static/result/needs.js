import { card, el, showAllButton, table, tableRow } from "../base/dom.js";
import { amount, money, percent } from "../base/words.js";

const NEEDS_SHOWN = 12;

/** The greatest saving first, and then the greatest cost. Each has its `saving`. */
export function rankedResources(plan, { comparison }) {
  return comparison.resources.map(({ id, saving }) => ({ ...plan.resourceById.get(id), saving }));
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
  const hint = (text) => el("span", { class: "group" }, text);
  const { figures } = before;
  const isLevel = "makespan_bound" in result;
  const priced = result.tally.resources !== null && !isLevel;
  const unpriced = new Set(result.unpriced);
  const ifPriced = (cell) => (resource) => (unpriced.has(resource.id) ? "–" : cell(resource));
  const unitPrice = ({ id, unit_cost: price }) => (unpriced.has(id) ? null : price || null);
  const setter = ({ id }) => plan.activityById.get(result.usage[id].set_by)?.name;
  const shown = (value, text = amount) => (value == null ? "–" : text(value));
  const columnOf = (heading, valueOf, text) =>
    plan.resources.some(valueOf) && [heading, (resource) => shown(valueOf(resource), text)];
  const inFile = ({ id, from_file: terms }) =>
    el("span", { class: result.capacities[id] > terms?.max && "loss" }, shown(terms?.max));
  const columns = [
    ["Resource", (resource) => [resource.name, setter(resource) && hint(`Set by ${setter(resource)} alone`)]],
    [before.name, ({ id }) => amount(figures.capacities[id])],
    ["Now", ({ id }) => el("strong", {}, amount(result.capacities[id]))],
    (!priced || unpriced.size > 0) && [
      "Change",
      ({ id }) => change(figures.capacities[id] - result.capacities[id], (fewer) => d3.format("+,")(-fewer)),
    ],
    priced && ["Saving", ifPriced(({ saving }) => change(saving, money))],
    priced && ["Cost", ifPriced(({ id }) => money(result.usage[id].cost))],
    plan.resources.some(({ from_file: terms }) => terms?.max) && ["In your file", inFile],
    columnOf("At most", ({ max }) => max),
    columnOf("Owned", ({ owned }) => owned),
    priced && columnOf("Price of a unit", unitPrice, money),
    priced && columnOf(plan.rateHeading, ({ period_cost: rate }) => rate && rate * plan.periodsADay, money),
    priced && columnOf("Each arrival", ({ mobilisation_cost: price }) => price, money),
    [
      "Kept busy",
      ({ id, renewable }) => (renewable === false ? "Used up" : meter(result.usage[id].utilisation)),
    ],
  ].filter(Boolean);
  const rows = rankedResources(plan, result).map((resource) =>
    tableRow(columns.map(([, cell]) => cell(resource))),
  );
  const headings = columns.map(([heading]) => heading);
  return card(
    "Resources needed",
    table("Capacities", headings, rows),
    priced &&
      result.cost.modes > 0 &&
      el("p", { class: "quiet" }, `Besides, the chosen modes cost ${money(result.cost.modes)}.`),
    showAllButton(rows, NEEDS_SHOWN, "resources"),
  );
}

/** The units on site from when to when, for whoever books them. Null without hire. */
export function hireView(plan, result) {
  const rows = plan.resources.flatMap(({ id, name }) =>
    (result.usage[id].hire ?? []).map(
      ({ units, start, start_date: from, finish, finish_date: to, periods }) =>
        tableRow([
          name,
          amount(units),
          plan.when(start, from),
          plan.when(finish, to),
          plan.lasting(periods, result.usage[id].calendar),
        ]),
    ),
  );
  const list = table("Hire plan", ["Resource", "Hired units", "From", "Until", "Stay"], rows);
  return (
    rows.length > 0 &&
    el("details", { class: "card hire printed" }, el("summary", {}, "The hire plan, as a table"), list)
  );
}
