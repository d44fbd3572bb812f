// What a planner may say about how to read a file. Each change goes into the draft, and `onChange()` follows.
import { el, fill } from "../base/dom.js";
import { counted } from "../base/words.js";
import { NamedColumns, columnsSaid } from "./columns.js";
import { choice, labelled } from "./fields.js";

export const READING_CHOICES = [
  {
    name: "date_order",
    label: "Date order",
    choices: { dmy: "Day first", mdy: "Month first" },
    hint: "How a sheet means 01/02/2027.",
  },
  {
    name: "decimal_mark",
    label: "Decimal mark",
    choices: { point: "Point", comma: "Comma" },
    hint: "How a sheet means 1,250.",
  },
];
const OPTIONS = ["encoding", "date_order", "decimal_mark", "project_id", "start_constraints"];

/** The API's `read_options`. */
export function readOptionsOf({ reading }) {
  const given = OPTIONS.map((name) => [name, reading[name]?.trim()]).filter(([, text]) => text);
  return { ...Object.fromEntries(given), columns: columnsSaid(reading) };
}

export class ReadingPanel {
  #projectId;
  #projectField;
  #draft;

  constructor(draft, faults, onChange) {
    this.#draft = draft;
    const field = (name, label, control, hint) => {
      control.value = draft.reading[name] ?? "";
      control.addEventListener("input", () => draft.changeReading({ [name]: control.value }));
      control.addEventListener("change", onChange);
      return labelled(label, control, hint, faults.slot(control, `/read_options/${name}`));
    };
    // In another encoding, the headers that the list showed may be no more.
    const forgetHeaders = () =>
      draft.changeReading({ picked: draft.reading.picked?.filter(([header]) => /^[ -~]*$/.test(header)) });
    const encoding = el("input", { placeholder: "Detect", oninput: forgetHeaders });
    this.#projectId = el("input", { placeholder: "All" });
    this.#projectField = field(
      "project_id",
      "Project id",
      this.#projectId,
      "One project of a Primavera file.",
    );
    this.namedColumns = new NamedColumns(draft, onChange);
    const onsubmit = (event) => {
      event.preventDefault();
      onChange();
    };
    this.element = el(
      "details",
      { class: "card reading" },
      el("summary", {}, "Read the file differently"),
      el(
        "form",
        { onsubmit },
        field("encoding", "Encoding", encoding, "Such as cp1256, if names are garbled."),
        READING_CHOICES.map(({ name, label, choices, hint }) =>
          field(name, label, choice({ "": "Detect", ...choices }), hint),
        ),
        field(
          "start_constraints",
          "Start constraints",
          choice({ "": "Keep", drop: "Drop them all" }),
          "Drop them if they only hold work where an earlier levelling put it.",
        ),
        this.#projectField,
        this.namedColumns.element,
        el("button", {}, "Read again"),
      ),
    );
  }

  /** `check` is the last reading that succeeded. Without one, the file could be anything. */
  show(check) {
    const { reading } = this.#draft;
    this.element.hidden = check?.format === "json" && !reading.encoding;
    this.#projectField.hidden = Boolean(check) && (Boolean(check.projects) || !reading.project_id);
    this.#projectId.value = reading.project_id ?? "";
    this.namedColumns.element.hidden = Boolean(check) && !check.columns && !columnsSaid(reading).size;
    if (!check) this.namedColumns.takePicked();
  }
}

/**
 * The list of a file's projects. In the draft, a blank id is all of them, and none means that it is still to
 * be asked.
 */
export class ProjectList {
  #draft;
  #select;
  #hint = el("p", { class: "quiet" });

  constructor(draft, onChange) {
    this.#draft = draft;
    const onchange = () => {
      draft.changeReading({ project_id: this.#select.value });
      onChange();
    };
    this.#select = el("select", { "aria-label": "Project", onchange });
    const field = el("div", { class: "field" }, this.#select);
    this.element = el("div", { class: "card stack projects", hidden: true }, this.#hint, field);
  }

  get isUnanswered() {
    return !this.element.hidden && this.#draft.reading.project_id === undefined;
  }

  /** `projects` are those of a check, if it has any. */
  show(projects) {
    this.element.hidden = !projects;
    if (!projects) return;
    this.#hint.textContent = `This file holds ${projects.length} projects. Which one is it to be?`;
    const chosen = this.#draft.reading.project_id?.trim().toLowerCase();
    const option = (value, text) => el("option", { value, selected: value.toLowerCase() === chosen }, text);
    const describe = ({ id, name, activities }) =>
      [...new Set([id, name]), counted(activities, "activity", "activities")].filter(Boolean).join(" · ");
    fill(
      this.#select,
      chosen === undefined && el("option", { value: " ", disabled: true, selected: true }, "Choose…"),
      projects.map((project) => option(project.id, describe(project))),
      option("", "All of them together"),
    );
  }
}
