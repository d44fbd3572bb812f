// What a planner may say that a sheet's columns hold.
import { button, el, fill, table, tableRow } from "../base/dom.js";
import { choice, labelled } from "./fields.js";

const ROLES = {
  ignore: "Not used",
  demand: "Units of a resource",
  id: "Id",
  name: "Name",
  duration: "Duration",
  optimistic: "Shortest duration",
  pessimistic: "Longest duration",
  start: "Start",
  finish: "Finish",
  timeline: "Start and finish",
  predecessors: "Predecessors",
  successors: "Successors",
  link_type: "Link type",
  lag: "Lag",
  max_lag: "Maximum lag",
  resources: "Names of resources",
  units: "Units of those",
  not_before: "Not before",
  finish_by: "Finish by",
  fixed_start: "Fixed start",
  constraint_type: "Constraint type",
  constraint_date: "Constraint date",
  complete: "Progress",
  status: "Status",
  actual_start: "Actual start",
  actual_finish: "Actual finish",
  active: "Active or not",
  summary: "Summary or not",
  milestone: "Milestone or not",
  parent: "Parent",
  level: "Outline level",
  outline: "Outline number",
  wbs: "WBS group",
};
/** Any number of columns may have one of these. */
const SHARED_ROLES = ["ignore", "demand", "resources"];

/**
 * A draft's `reading` has the columns that were `picked` from the list and those `named` by hand, as [header,
 * role].
 */
export function columnsSaid({ picked = [], named = [] }) {
  const typed = named.map(([header, role]) => [header.trim(), role]).filter(([header]) => header);
  return new Map([...typed, ...picked]);
}

/** Those of `columns` that can still stand once this is said. */
function despite(columns = [], [header, role]) {
  const isSame = (other) => other.trim().toLowerCase() === header.trim().toLowerCase();
  return columns.filter(([other, its]) => !isSame(other) && (its !== role || SHARED_ROLES.includes(role)));
}

/** What each column was taken for. `onChange()` follows each choice. */
export class ColumnList {
  #draft;
  #onChange;
  #columns = [];
  /** By header. They are kept, so that the row of a column does not move when it is corrected. */
  #rows = new Map();
  #summary = el("summary");
  #list = el("div");

  constructor(draft, onChange) {
    this.#draft = draft;
    this.#onChange = onChange;
    const confirmGuesses = () => this.#pick(this.#columns.filter(({ in_doubt: isGuess }) => isGuess));
    this.element = el(
      "details",
      { class: "card sheet-columns" },
      this.#summary,
      el("p", { class: "hint" }, "A change takes effect at once."),
      this.#list,
      button("Use these columns", confirmGuesses, { class: "more" }),
    );
  }

  /** `columns` are those of a check. */
  show(columns) {
    this.#columns = columns;
    if (columns.length !== this.#rows.size || columns.some(({ header }) => !this.#rows.has(header))) {
      const guessesFirst = d3.sort(columns, ({ in_doubt: isGuess }) => !isGuess);
      this.#rows = new Map(guessesFirst.map(({ header }) => [header, this.#row(header)]));
      fill(this.#list, table("Columns", ["Column", "Holds", ""], [...this.#rows.values()]));
    }
    for (const { header, role, in_doubt: isGuess } of columns) {
      const row = this.#rows.get(header);
      row.querySelector("select").value = role;
      row.lastChild.textContent = isGuess ? "A guess" : "";
    }
    const hasGuess = columns.some(({ in_doubt: isGuess }) => isGuess);
    this.#summary.textContent = hasGuess
      ? "Are these columns right? Some were guessed"
      : "What each column was taken for";
  }

  #row(header) {
    // To name one column for a role takes it from those that were only guessed, so they are named too.
    const onchange = ({ target: { value } }) => {
      const shares = ({ role }) => role === value && value !== "ignore" && SHARED_ROLES.includes(role);
      this.#pick(this.#columns.filter((column) => column.header === header || shares(column)));
    };
    return tableRow([header, choice(ROLES, "", { "aria-label": `Column ${header}`, onchange }), ""]);
  }

  #pick(columns) {
    let { picked, named } = this.#draft.reading;
    for (const { header, role: former } of columns) {
      const said = [header, this.#rows.get(header).querySelector("select").value];
      picked = [...despite(picked, said), said];
      // It may have been named by its letter.
      named = despite(named, said).filter(([label, role]) => role !== former || this.#rows.has(label));
    }
    this.#draft.changeReading({ picked, named });
    this.#onChange();
  }
}

/** Columns named by hand, as a sheet that cannot be read has no list to choose from. */
export class NamedColumns {
  #draft;
  #onChange;
  #rows = el("div", { class: "stack" });

  constructor(draft, onChange) {
    this.#draft = draft;
    this.#onChange = onChange;
    const another = () =>
      this.#rows
        .appendChild(this.#row(["", "start"]))
        .querySelector("input")
        .focus();
    this.element = el(
      "div",
      { class: "named-columns" },
      this.#rows,
      button("Name another column", another, { class: "link" }),
    );
    this.refresh();
  }

  refresh() {
    const { named } = this.#draft.reading;
    fill(
      this.#rows,
      (named?.length ? named : [["", "duration"]]).map((column) => this.#row(column)),
    );
  }

  /** Brings the columns that were picked here, where they can be changed without the list. */
  takePicked() {
    const { picked = [], named = [] } = this.#draft.reading;
    if (!picked.length) return;
    this.#draft.changeReading({
      picked: [],
      named: [...named.filter(([header]) => header.trim()), ...picked],
    });
    this.refresh();
  }

  #row([header, role]) {
    const oninput = () => {
      const named = [...this.#rows.children].map((row) =>
        [...row.querySelectorAll("input, select")].map(({ value }) => value),
      );
      const picked = named.filter(([label]) => label.trim()).reduce(despite, this.#draft.reading.picked);
      this.#draft.changeReading({ named, picked });
    };
    // Not as soon as the header is typed, when its role is still to be chosen.
    const onfocusout = ({ relatedTarget }) => row.contains(relatedTarget) || this.#onChange();
    const row = el(
      "div",
      { class: "pair", oninput, onfocusout },
      labelled("The column headed", el("input", { value: header }), "Its header, or its letter."),
      labelled("holds the", choice(ROLES, role, { onchange: this.#onChange })),
    );
    return row;
  }
}
