// A plan's warnings, in a planner's terms. The service puts the dearest first.
import { el } from "../base/dom.js";
import { counted, whereToSet } from "../base/words.js";
import { releasedNote, releasedRule } from "./released_words.js";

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

export function noteText(plan, note) {
  if (!note.resources) return releasedNote(plan, note);
  if (note.moves?.length) return [`${note.heading}:`, movesList(note)];
  return note.read_options ? `${note.message} ${whereToSet(note.read_options)}` : note.message;
}

function movesList({ moves, activities }) {
  const lines = moves.slice(0, MOVES_SHOWN).map(({ message }) => message);
  if (activities.length > lines.length) lines.push(`and ${activities.length - lines.length} more`);
  return el(
    "ul",
    {},
    lines.map((line) => el("li", {}, line)),
  );
}

export function ruleText(plan, rule) {
  return rule.resources ? rule.message : releasedRule(plan, rule);
}
