// The API key: where it is kept, and the prompt for it.
import { button, el } from "../base/dom.js";
import { forgetFiles } from "./kept.js";
import { newId, store, stored } from "./storage.js";

const NAME = "lowpeak-key";
/** Changes at each "Forget key". A tab cannot reach another's key, but that lapses when this changes. */
const ROUND = "lowpeak-key-round";
const forgetButton = document.getElementById("forget-key");
const currentRound = () => stored("localStorage", ROUND);

let key = stored("sessionStorage", NAME);
let round = stored("sessionStorage", ROUND);
let wasRefused = false;
let prompt = null;

if (!key || round !== currentRound()) {
  store("sessionStorage", NAME, null);
  [key, round] = [stored("localStorage", NAME), currentRound()];
}
forgetButton.hidden = !key;

function keep(newKey, isLasting) {
  [key, round, wasRefused] = [newKey, currentRound(), false];
  forgetButton.hidden = false;
  store(isLasting ? "localStorage" : "sessionStorage", NAME, key);
  store("sessionStorage", ROUND, round);
}

function drop() {
  // Another tab may have remembered a better one since.
  if (stored("localStorage", NAME) === key) store("localStorage", NAME, null);
  store("sessionStorage", NAME, null);
  key = null;
  forgetButton.hidden = true;
}

forgetButton.addEventListener("click", async () => {
  drop();
  store("localStorage", NAME, null);
  await forgetFiles();
  store("localStorage", ROUND, newId());
  location.reload();
});

function leaveIfForgotten() {
  if (!key || round === currentRound()) return;
  drop();
  location.reload();
}
addEventListener("storage", leaveIfForgotten);
addEventListener("pageshow", leaveIfForgotten);

export function currentKey() {
  leaveIfForgotten();
  return key;
}

/** The next prompt says so, whichever request brings it up. */
export function dropRefusedKey() {
  wasRefused = true;
  drop();
}

/** Resolves to whether a key was given. Requests that fail together share one prompt. */
export function askForKey() {
  prompt ??= new Promise((resolve) => {
    const input = el("input", {
      type: "password",
      required: true,
      pattern: "\\s*[!-~]+\\s*",
      autocomplete: "off",
      autofocus: true,
    });
    const lasting = el("input", { type: "checkbox" });
    const onsubmit = (event) => {
      event.preventDefault();
      keep(input.value.trim(), lasting.checked);
      dialog.close("given");
    };
    const onclose = () => {
      dialog.remove();
      prompt = null;
      resolve(dialog.returnValue === "given");
    };
    const form = el(
      "form",
      { class: "stack", onsubmit },
      el("h2", { id: "key-title" }, "This service needs a key"),
      el(
        "p",
        { class: "quiet" },
        "Whoever runs it can make you one, with ",
        el("code", {}, "lowpeak keys create NAME"),
        ".",
      ),
      el("label", { class: "field" }, "API key", input),
      wasRefused && el("p", { class: "fault", role: "alert" }, "That key is unknown or revoked."),
      el("label", { class: "tick" }, lasting, "Remember it on this computer"),
      el(
        "div",
        { class: "actions" },
        el("button", { class: "primary" }, "Continue"),
        button("Cancel", () => dialog.close()),
      ),
    );
    const dialog = el("dialog", { class: "card", "aria-labelledby": "key-title", onclose }, form);
    document.body.append(dialog);
    dialog.showModal();
  });
  return prompt;
}
