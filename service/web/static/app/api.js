// Calls to the public API. Addresses are relative, so the service may stand under a path.
import { askForKey, currentKey, dropRefusedKey } from "./key.js";

export class Problem extends Error {
  /** `status` is 0 if the service gave no answer. `faults` have a `pointer` and a `detail`. */
  constructor(status, detail, faults = []) {
    super(detail);
    Object.assign(this, { status, faults });
  }
}

/** A number as its text, so that a price is sent with every digit that was typed. */
export class Exact {
  constructor(text) {
    this.text = text;
  }
}

function jsonText(value) {
  if (value instanceof Exact) return value.text;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(jsonText)}]`;
  const members = (value instanceof Map ? [...value] : Object.entries(value)).filter(
    ([, member]) => member !== undefined,
  );
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${jsonText(member)}`)}}`;
}

/** A multipart body. Files and texts go as they are, and objects as JSON. */
function formOf(parts) {
  const form = new FormData();
  for (const [name, part] of Object.entries(parts)) {
    if (part !== undefined)
      form.append(name, part instanceof Blob || typeof part === "string" ? part : jsonText(part));
  }
  return form;
}

export async function call(path, { method = "GET", parts, prefer } = {}) {
  for (;;) {
    const key = currentKey();
    const headers = { ...(key && { Authorization: `Bearer ${key}` }), ...(prefer && { Prefer: prefer }) };
    const response = await fetch(path, { method, headers, body: parts && formOf(parts) }).catch(() => {
      const file = parts?.file instanceof File ? ", or the file has changed since it was chosen" : "";
      throw new Problem(0, `The service cannot be reached${file}.`);
    });
    if (response.ok) return response;
    if (response.status === 401) {
      if (key !== currentKey()) continue;
      // A stale key is refused even by a service that needs none, so try without it before asking.
      if (key) dropRefusedKey();
      if (key || (await askForKey())) continue;
      throw new Problem(401, "This service needs a key.");
    }
    const problem = await response.json().catch(() => ({}));
    throw new Problem(
      response.status,
      problem.detail ?? `The service answered with status ${response.status}.`,
      problem.errors,
    );
  }
}

export async function get(path) {
  return (await call(path)).json();
}

export async function post(path, parts) {
  return (await call(path, { method: "POST", parts })).json();
}
