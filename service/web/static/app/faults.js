// Errors, shown beside their cause where a field is the cause.
import { button, el, fill } from "../base/dom.js";
import { whereToSet } from "../base/words.js";
import { Problem } from "./api.js";

let slots = 0;

export function problemView(error, retry) {
  if (!(error instanceof Problem)) console.error(error);
  const line = ({ place, detail }) => el("li", {}, place && `${place}: `, detail);
  const reading = error.faults?.find((fault) => fault.pointer === "/file" && fault.read_options);
  const hint = error.status === 404 ? " It may have been deleted, or belong to another key." : "";
  return el(
    "div",
    { class: "card refusal", role: "alert" },
    error.faults?.length ? el("ul", {}, error.faults.map(line)) : el("p", {}, error.message + hint),
    reading && el("p", {}, whereToSet(reading.read_options)),
    retry && button("Try again", retry, { class: "more" }),
  );
}

/** Knows which field each JSON pointer of a request stands for. */
export class Faults {
  /** Holds the errors that belong to no field. */
  others = el("div", { hidden: true, tabindex: -1 });
  #fields = new Map();

  /** The place for the errors of `input`, which the API points at by any of `pointers`. */
  slot(input, ...pointers) {
    const slot = el("p", { class: "fault", id: `fault-${++slots}`, hidden: true });
    input.setAttribute("aria-describedby", slot.id);
    input.addEventListener("input", () => mark(input, slot, ""));
    for (const pointer of pointers) this.#fields.set(pointer, { input, slot });
    return slot;
  }

  clear() {
    for (const { input, slot } of this.#fields.values()) mark(input, slot, "");
    fill(this.others).hidden = true;
  }

  show(error) {
    this.clear();
    const faults = error.faults ?? [];
    const byField = d3.group(faults, ({ pointer }) => revealed(this.#fields.get(pointer)?.input));
    for (const [input, found] of byField) {
      if (input)
        mark(input, this.#fields.get(found[0].pointer).slot, found.map(({ detail }) => detail).join(" "));
    }
    if (byField.has(undefined) || !faults.length) {
      fill(
        this.others,
        problemView(faults.length ? new Problem(error.status, error.message, byField.get(undefined)) : error),
      );
      this.others.hidden = false;
    }
    ([...byField.keys()].find(Boolean) ?? this.others).focus();
  }
}

/** Undefined if the field cannot be brought into sight, so that its error is shown with the others. */
function revealed(input) {
  input?.closest("details")?.setAttribute("open", "");
  input?.closest("tr")?.removeAttribute("hidden");
  const isLaidOut = !input?.isConnected || input.getClientRects().length > 0;
  return isLaidOut ? input : undefined;
}

function mark(input, slot, text) {
  slot.textContent = text;
  slot.hidden = !text;
  input.setAttribute("aria-invalid", Boolean(text));
}

/** Runs one `action` at a time for a form or a button, and shows what goes wrong. */
export async function attempt(control, faults, action) {
  if (control.getAttribute("aria-busy") === "true") return;
  control.setAttribute("aria-busy", true);
  faults.clear();
  try {
    await action();
  } catch (error) {
    faults.show(error);
  } finally {
    control.removeAttribute("aria-busy");
  }
}
