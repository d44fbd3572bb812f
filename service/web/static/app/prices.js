// The table of prices, owned units and limits.
import { button, el, table, tableRow } from "../base/dom.js";
import { beforeOf } from "../base/before.js";
import { amount } from "../base/words.js";
import { Mistyped, dayRateField, labelled, numberField, readInto } from "./fields.js";

const ROWS_WITHOUT_SEARCH = 15;
const isRated = ({ from_file: terms }) => Boolean(terms?.period_cost || terms?.mobilisation_cost);

/** A resource as the adjustment `pay` leaves it. */
function paid(resource, pay) {
  if (!isRated(resource) || !pay) return resource;
  const { unit_cost, period_cost, mobilisation_cost } = resource.from_file;
  const prices =
    pay === "stay"
      ? { unit_cost: 0, period_cost, mobilisation_cost }
      : { unit_cost, period_cost: null, mobilisation_cost: null };
  return { ...resource, ...prices };
}

/** A plan that `isNew` and has rates is paid by the stay. One from an earlier job is paid as it was. */
export function priceTable(plan, faults, { isNew }) {
  const former = plan.hasHire ? "stay" : "project";
  const hasRates = plan.resources.some(isRated);
  const payment = el(
    "select",
    { onchange: () => repay() },
    Object.entries({ stay: "While it is on site", project: "For the whole project" }).map(([value, text]) =>
      el("option", { value, selected: value === (isNew ? "stay" : former) }, text),
    ),
  );
  const pay = () => (hasRates && payment.value !== former ? payment.value : undefined);
  const columns = [
    { member: "prices", field: "unit_cost", heading: "Price of a unit", group: "price" },
    { member: "period_costs", field: "period_cost", heading: plan.rateHeading, group: "price hired" },
    {
      member: "mobilisation_costs",
      field: "mobilisation_cost",
      heading: "Each arrival",
      group: "price hired",
    },
    { member: "owned", field: "owned", heading: "Owned", group: "price", whole: true, placeholder: "0" },
    { member: "max", field: "max", heading: "At most", group: "limit", whole: true, placeholder: "any" },
  ];
  const hasUnits = plan.resources.some(({ from_file: terms }) => terms?.max);
  const before = beforeOf(plan);
  const cells = [];
  const rows = plan.resources.map((resource, index) => {
    const inputs = columns.map(({ member, field, heading, group, ...attributes }) => {
      const labels = { ...attributes, "aria-label": `${heading}: ${resource.name}` };
      const entry =
        field === "period_cost"
          ? dayRateField(plan, resource[field], labels)
          : numberField(resource[field], labels);
      const pointer = `/adjustments/${member}/${resource.id.replaceAll("~", "~0").replaceAll("/", "~1")}`;
      cells.push({ resource, member, field, entry, pointer });
      return [entry.input, faults.slot(entry.input, pointer, `/project/resources/${index}/${field}`)];
    });
    const inFile = hasUnits ? [resource.from_file?.max ? amount(resource.from_file.max) : "–"] : [];
    return tableRow([resource.name, ...inputs, ...inFile, amount(before.figures.capacities[resource.id])]);
  });
  const limits = cells.filter(({ member }) => member === "max");
  const headings = [
    "Resource",
    ...columns.map(({ heading }) => heading),
    ...(hasUnits ? ["In your file"] : []),
    `${before.name} need${plan.check.planned ? "s" : ""}`,
  ];
  const grid = table("Prices", headings, rows);
  for (const row of grid.querySelectorAll("tr"))
    columns.forEach(({ group }, index) => (row.cells[index + 1].className = group));

  let takesFileUnits = false;
  const takeFileUnits = () => {
    takesFileUnits = true;
    for (const { resource, entry } of limits) if (resource.from_file?.max) entry.set(resource.from_file.max);
  };
  const filter = ({ target }) =>
    rows.forEach(
      (row) =>
        (row.hidden = !row.firstChild.textContent.toLowerCase().includes(target.value.trim().toLowerCase())),
    );
  const onkeydown = (event) => event.key === "Enter" && event.preventDefault();
  const search = {
    type: "search",
    placeholder: "Find a resource",
    "aria-label": "Find a resource",
    oninput: filter,
    onkeydown,
  };
  const element = el(
    "div",
    { class: "prices" },
    el(
      "div",
      { class: "tools" },
      hasRates && el("div", { class: "price" }, labelled("Pay each unit", payment)),
      rows.length > ROWS_WITHOUT_SEARCH && el("input", search),
      hasUnits && button("Make the file's units the limits", takeFileUnits),
    ),
    grid,
  );

  function repay() {
    for (const { resource, field, entry } of cells) {
      if (isRated(resource) && field.endsWith("cost")) entry.reset(paid(resource, pay())[field]);
    }
    showHire();
  }

  function showHire() {
    element.classList.toggle(
      "has-hire",
      cells.some(({ field, entry }) => /period|mobil/.test(field) && entry.input.value),
    );
  }
  repay();

  return {
    element,
    pay,

    /** Levelling takes the file's units wherever no limit is typed. */
    ask(kind) {
      for (const { resource, entry } of limits)
        entry.input.placeholder = (kind === "level" && resource.from_file?.max) || "any";
    },

    hasLimit: () => hasUnits || limits.some(({ entry }) => entry.input.value.trim()),

    /** The adjustments for what was changed. */
    read(found) {
      const changes = { pay: pay(), limits: takesFileUnits ? "file" : undefined };
      for (const { resource, member, entry, pointer } of cells) {
        // `limits` brings the file's dates of availability too, but only to a resource that is not named.
        const isSaid =
          member === "max" && takesFileUnits
            ? entry.input.value !== `${resource.from_file?.max ?? resource.max ?? ""}`
            : entry.isChanged();
        if (!isSaid) continue;
        const value = readInto(found, pointer, () => {
          if (member === "prices" && !entry.read())
            throw new Mistyped("Give a price. 0 leaves it out of the cost.");
          return entry.read() ?? (member === "owned" ? 0 : null);
        });
        (changes[member] ??= new Map()).set(resource.id, value);
      }
      return changes;
    },

    /** Takes over what a price sheet changed in the project. A resource that it leaves out costs nothing. */
    take(project) {
      const resources = new Map(project.resources.map((resource) => [resource.id, resource]));
      for (const { resource, field, entry } of cells) {
        const value = (resources.get(resource.id) ?? { unit_cost: 0 })[field] ?? null;
        if (value !== (paid(resource, pay())[field] ?? null)) entry.set(value);
      }
      showHire();
    },
  };
}
