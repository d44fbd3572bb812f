// The table of prices, owned units and limits.
import { button, el, table, tableRow } from "../base/dom.js";
import { beforeOf } from "../base/before.js";
import { amount } from "../base/words.js";
import { choice, labelled } from "./fields.js";
import { HIRE_FIELDS, PAY, cellName } from "./terms.js";

const ROWS_WITHOUT_SEARCH = 15;
const PAYMENTS = { stay: "While it is on site", project: "For the whole project" };

function columnsOf(plan) {
  return [
    { field: "unit_cost", heading: "Price of a unit", group: "price" },
    { field: "period_cost", heading: plan.rateHeading, group: "price hired" },
    { field: "mobilisation_cost", heading: "Each arrival", group: "price hired" },
    { field: "owned", heading: "Owned", group: "price", whole: true, placeholder: "0" },
    { field: "max", heading: "At most", group: "limit", whole: true },
  ];
}

/** `kind()` is the question that is chosen. */
export function priceTable(terms, controls, faults, kind) {
  const { plan, hasFileUnits } = terms;
  const [columns, before] = [columnsOf(plan), beforeOf(plan)];
  const rows = plan.resources.map((resource, index) => {
    const cells = columns.map(({ field, heading, whole, placeholder }) => {
      const name = cellName(resource.id, field);
      const attributes = { whole, placeholder, "aria-label": `${heading}: ${resource.name}` };
      const input = controls.number(name, () => terms.text(resource, field), attributes);
      if (field === "max")
        controls.onRefresh(() => (input.placeholder = terms.limitIfBlank(resource, kind()) ?? "any"));
      return [input, faults.slot(input, name, `/project/resources/${index}/${field}`)];
    });
    const inFile = hasFileUnits ? [resource.from_file?.max ? amount(resource.from_file.max) : "–"] : [];
    return tableRow([resource.name, ...cells, ...inFile, amount(before.figures.capacities[resource.id])]);
  });
  const headings = [
    "Resource",
    ...columns.map(({ heading }) => heading),
    ...(hasFileUnits ? ["In your file"] : []),
    `${before.name} need${plan.check.planned ? "s" : ""}`,
  ];
  const grid = table("Prices", headings, rows);
  for (const row of grid.querySelectorAll("tr"))
    columns.forEach(({ group }, index) => (row.cells[index + 1].className = group));

  let wantsHire = false;
  const showHire = () => {
    wantsHire = true;
    controls.refresh();
    grid.querySelector("tr:not([hidden]) .hired input")?.focus();
  };
  const hireButton = button("Add rates of hire", showHire, { class: "price" });
  const payment = controls.bind(choice(PAYMENTS), PAY, () => terms.pay);
  const element = el(
    "div",
    { class: "prices" },
    el(
      "div",
      { class: "tools" },
      terms.hasRates && el("div", { class: "price" }, labelled("Pay each unit", payment)),
      rows.length > ROWS_WITHOUT_SEARCH && searchField(rows),
      hireButton,
      hasFileUnits && button("Make the file's units the limits", () => terms.takeFileUnits()),
    ),
    grid,
  );
  controls.onRefresh(() => {
    hireButton.hidden = wantsHire || terms.hasHire || terms.isSaid(HIRE_FIELDS);
    element.classList.toggle("has-hire", hireButton.hidden);
  });
  return element;
}

function searchField(rows) {
  const oninput = ({ target }) => {
    const sought = target.value.trim().toLowerCase();
    for (const row of rows) row.hidden = !row.firstChild.textContent.toLowerCase().includes(sought);
  };
  const onkeydown = (event) => event.key === "Enter" && event.preventDefault();
  const label = "Find a resource";
  return el("input", { type: "search", placeholder: label, "aria-label": label, oninput, onkeydown });
}
