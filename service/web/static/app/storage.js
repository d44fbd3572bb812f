// The browser's storage, which may be forbidden or full. What is kept then lasts until the page is left.

/** `area` is "sessionStorage", for this tab, or "localStorage". Null if there is nothing. */
export function stored(area, name) {
  try {
    return window[area].getItem(name);
  } catch {
    return null;
  }
}

/** Null removes it. */
export function store(area, name, text) {
  try {
    if (text === null) window[area].removeItem(name);
    else window[area].setItem(name, text);
  } catch {
    // The caller has its own copy.
  }
}

/** Not `crypto.randomUUID`, which a page served over plain HTTP does not have. */
export const newId = () => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
