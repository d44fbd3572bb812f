// All that a planner has said in one form. What the form shows and what it submits both follow from this.
import { store, stored } from "./storage.js";

const inMemory = new Map();
const blank = () => ({ typed: {}, sheet: null, displaced: {} });

/**
 * It holds texts by the name of their field, and nothing of the plan, so it outlasts another reading of that.
 */
export class Draft {
  #storageName;
  #state;
  /** Called after each change of a text. */
  onChange = () => {};

  constructor(id) {
    this.#storageName = `lowpeak-draft:${id}`;
    const text = inMemory.get(this.#storageName) ?? stored("sessionStorage", this.#storageName);
    this.#state = { ...blank(), reading: {}, ...JSON.parse(text) };
  }

  #update(changes) {
    Object.assign(this.#state, changes);
    const text = JSON.stringify(this.#state);
    inMemory.set(this.#storageName, text);
    store("sessionStorage", this.#storageName, text);
  }

  #edit(changes) {
    this.#update({ ...changes, isSent: false });
    this.onChange();
  }

  /** What was typed there, or else what the price sheet gave. Undefined if nothing was said. */
  text(name) {
    return this.#state.typed[name] ?? this.#state.sheet?.texts[name];
  }

  isTyped(name) {
    return name in this.#state.typed;
  }

  type(name, text) {
    this.#edit({
      typed: { ...this.#state.typed, [name]: text },
      displaced: without(this.#state.displaced, [name]),
    });
  }

  /** The last one loaded: its `name`, `texts` and `warnings`. */
  get sheet() {
    return this.#state.sheet;
  }

  /** It takes the place of the sheet before, and of what was typed in the fields that it `names`. */
  loadSheet(sheet, names) {
    this.#edit({ ...this.#displacing(names, sheet.texts), sheet });
  }

  /** Sets fields for the planner, as a button does. */
  fill(texts) {
    const { typed, displaced } = this.#displacing(Object.keys(texts), texts);
    this.#edit({ typed: { ...typed, ...texts }, displaced });
  }

  #displacing(names, texts) {
    const { typed, displaced } = this.#state;
    const lost = names.filter((name) => name in typed && typed[name] !== texts[name]);
    return {
      typed: without(typed, names),
      displaced: { ...displaced, ...Object.fromEntries(lost.map((name) => [name, typed[name]])) },
    };
  }

  /** How many typed texts a sheet or a button has replaced. */
  get displacedCount() {
    return Object.keys(this.#state.displaced).length;
  }

  putBackDisplaced() {
    this.#edit({ typed: { ...this.#state.typed, ...this.#state.displaced }, displaced: {} });
  }

  /** Whether it has a price, a limit or a date, as against only the choice of a question. */
  get hasAdjustments() {
    return (
      Boolean(this.sheet) || Object.keys(this.#state.typed).some((name) => name.startsWith("/adjustments"))
    );
  }

  /** Takes over another's texts, beneath its own. */
  takeOver(other) {
    this.#edit({ typed: { ...other.#state.typed, ...this.#state.typed }, sheet: this.sheet ?? other.sheet });
  }

  clear() {
    this.#edit(blank());
  }

  /** Whether a job has all that it says. */
  get isSent() {
    return Boolean(this.#state.isSent);
  }

  markSent() {
    this.#update({ isSent: true });
  }

  /** Of a newer export: the `job` and the `point` that it starts from, and any `freeze`. */
  get update() {
    return this.#state.update;
  }

  changeUpdate(changes) {
    this.#update({ update: { ...this.update, ...changes } });
  }

  /** What was said of how to read the file. */
  get reading() {
    return this.#state.reading;
  }

  changeReading(changes) {
    this.#update({ reading: { ...this.reading, ...changes } });
  }
}

function without(texts, names) {
  const gone = new Set(names);
  return Object.fromEntries(Object.entries(texts).filter(([name]) => !gone.has(name)));
}
