// Controls that write into a draft, and show only what follows from it.
import { el } from "../base/dom.js";
import { numberInput } from "./fields.js";
import { INCOMPLETE } from "./targets.js";

export class Controls {
  #draft;
  #refreshers = [];

  constructor(draft) {
    this.#draft = draft;
  }

  /** Runs now, and after each change of the draft. */
  onRefresh(refresher) {
    this.#refreshers.push(refresher);
    refresher();
  }

  refresh() {
    for (const refresher of this.#refreshers) refresher();
  }

  /** What is typed or chosen in `control` goes under `name`. It shows `textOf()`. */
  bind(control, name, textOf) {
    control.name = name;
    control.addEventListener("input", () => this.#draft.type(name, control.value));
    this.onRefresh(() => {
      const text = textOf() === INCOMPLETE && control.validity.badInput ? "" : textOf();
      if (control.value !== text) control.value = text;
    });
    return control;
  }

  number(name, textOf, attributes) {
    return this.bind(numberInput(attributes), name, textOf);
  }

  /** An input of a date or a time. While partly typed it has no value, and may report no input. */
  moment(name, textOf, attributes) {
    if (textOf() === INCOMPLETE) this.#draft.type(name, "");
    const input = this.bind(el("input", attributes), name, textOf);
    const noteCompleteness = () => {
      if (input.validity.badInput) this.#draft.type(name, INCOMPLETE);
      else if (textOf() === INCOMPLETE) this.#draft.type(name, input.value);
    };
    for (const event of ["input", "keyup", "blur"]) input.addEventListener(event, noteCompleteness);
    return input;
  }
}
