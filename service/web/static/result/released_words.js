// Only for results that an earlier release stored, which lack `resources` and `causes`. Their sentences hold ids,
// ISO dates, periods and flags. Today's are worded by the service, and are shown as they come.
import { dateText, instantOf } from "../base/words.js";

const RELEASED_FLAGS = [
  [/; --project-id picks one/, ", unless you pick one"],
  [/give --encoding/, "say which it is"],
  [/ \(to use one, [^:]*--column.*?\)(?=: )/, ""],
];

export function releasedSentence(sentence) {
  const dated = sentence.replace(
    /\b(\d{4}-\d\d-\d\d(?:T\d\d:\d\d:00)?)\b(?: \(period \d+\))?/g,
    (found, iso) => (Number.isNaN(instantOf(iso)) ? found : dateText(iso)),
  );
  return RELEASED_FLAGS.reduce((text, [flag, words]) => text.replace(flag, words), dated);
}

/** Its message ends in a list of ids, which become names. */
export function releasedNote(plan, { message, activities }) {
  const sentence = releasedSentence(message);
  const [, head, tail, rest] = sentence.match(/^(.*?): (.*?)(\.(?: With those .*)?)$/s) ?? [];
  if (!head) return sentence;
  const named = new Set(activities);
  const nameOf = (id, members) => members.get(id)?.name ?? id;
  const itemText = (item) => {
    if (!item.includes(" -> ")) return nameOf(item, named.has(item) ? plan.activityById : plan.resourceById);
    const ends = item.split(" -> ").map((id) => nameOf(id, plan.activityById));
    return ends.join(" -> ");
  };
  return `${head}: ${tail.split(", ").map(itemText).join(", ")}${rest}`;
}

/** A broken rule begins with its activity, and may name the other end of a link. */
export function releasedRule(plan, { message, activities }) {
  let text = releasedSentence(message);
  for (const id of activities) {
    const { name } = plan.activityById.get(id);
    if (text.startsWith(`${id} `)) text = name + text.slice(id.length);
    else text = text.replace(`link from ${id} `, () => `link from ${name} `);
  }
  return text;
}
