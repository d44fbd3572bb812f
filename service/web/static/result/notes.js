// A plan's warnings, in a planner's terms. The service puts the dearest first.
import { el } from "../base/dom.js";
import { DAY, counted, dateText, instantOf, plainWords } from "../base/words.js";

const MOVES_SHOWN = 5;

/** Those that may cost the planner stand open, and the others under one line. */
export function notesView(plan, warnings, { open, offers }) {
  const [serious, others] = [true, false].map((is) =>
    warnings.filter(({ weight }) => is === (weight === "high")),
  );
  const list = (notes) =>
    el(
      "ul",
      {},
      notes.map((note) => el("li", {}, noteText(plan, note))),
    );
  const count = counted(others.length, serious.length ? "more note" : "note");
  return (
    warnings.length > 0 &&
    el(
      "section",
      { class: "notes", "aria-label": "Notes" },
      serious.length > 0 && [el("h2", {}, "Check these first"), list(serious), offers],
      others.length > 0 &&
        el("details", { open }, el("summary", {}, `${count} on how the plan was read`), list(others)),
    )
  );
}

/** A message ends in a list of ids, which become names. */
export function noteText(plan, { message, activities, moves }) {
  const named = new Set(activities);
  const nameOf = (id) => (named.has(id) ? plan.activityById : plan.resourceById).get(id)?.name ?? id;
  const [, head, tail, rest] = message.match(/^(.*?): (.*?)(\.(?: With those .*)?)$/s) ?? [];
  if (!head) return plainWords(message);
  if (moves?.length) {
    const more = activities.length - Math.min(MOVES_SHOWN, moves.length);
    const lines = [
      ...moves.slice(0, MOVES_SHOWN).map((move) => moveText(plan, move)),
      more > 0 && `and ${more} more`,
    ];
    return [
      `${head}:`,
      el(
        "ul",
        {},
        lines.filter(Boolean).map((line) => el("li", {}, line)),
      ),
    ];
  }
  const link = (text) =>
    text
      .split(" -> ")
      .map((id) => plan.activityById.get(id)?.name ?? id)
      .join(" → ");
  const names = tail.split(", ").map((item) => (item.includes(" -> ") ? link(item) : nameOf(item)));
  return plainWords(`${head}: ${names.join(", ")}${rest}`);
}

function moveText(plan, { activity, was, now }) {
  const name = plan.activityById.get(activity)?.name ?? activity;
  if (!was.includes("-")) return `${name}: from period ${was} to period ${now}`;
  const days = (instantOf(now.slice(0, 10)) - instantOf(was.slice(0, 10))) / DAY;
  const [from, to] = [was, now].map((iso) => dateText(days ? iso.slice(0, 10) : iso));
  return `${name}: from ${from} to ${to}${days ? `, ${counted(days, "day")} later` : ""}`;
}

/** A broken rule begins with its activity, and may name the other end of a link. */
export function ruleText(plan, { message, activities }) {
  let text = plainWords(message);
  for (const id of activities) {
    const { name } = plan.activityById.get(id);
    if (text.startsWith(`${id} `)) text = name + text.slice(id.length);
    else text = text.replace(`link from ${id} `, () => `link from ${name} `);
  }
  return text;
}
