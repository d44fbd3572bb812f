/** Builds an element. Strings among the children become text, never markup. `onNAME` adds a listener. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces an element's children. Lists are flattened, and false, null and undefined left out. */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child !== false && child != null) element.append(child);
  return element;
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

export function offerFile(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function card(title, ...children) {
  return el("section", { class: "card", "aria-label": title }, el("h2", {}, title), children);
}

/** A table that scrolls sideways on its own when the window is narrow. */
export function table(label, headings, rows) {
  const head = el(
    "thead",
    {},
    el(
      "tr",
      {},
      headings.map((text) => el("th", { scope: "col" }, text)),
    ),
  );
  const frame = { class: "scrolls", role: "group", "aria-label": label, tabindex: 0 };
  return el("div", frame, el("table", {}, head, el("tbody", {}, rows)));
}

/** A row whose first cell heads it. */
export function tableRow([first, ...others], attributes = {}) {
  return el(
    "tr",
    attributes,
    el("th", { scope: "row" }, first),
    others.map((cell) => el("td", {}, cell)),
  );
}

/** A button that reveals the elements past the first few. Null if there are no more. */
export function showAllButton(elements, shown, noun) {
  const rest = elements.slice(shown);
  for (const element of rest) element.hidden = true;
  const reveal = ({ target }) => {
    for (const element of rest) element.hidden = false;
    rest[0].tabIndex = -1;
    rest[0].focus({ preventScroll: true });
    target.remove();
  };
  return rest.length ? button(`Show all ${elements.length} ${noun}`, reveal, { class: "more" }) : null;
}
