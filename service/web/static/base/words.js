// Numbers and dates as text. A date has no zone, so it is held as UTC and never shifted.

const AMOUNT = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const CENTS = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const DAY = 86_400_000;
const UNDATED_DAY_MINUTES = 480;

export function amount(value) {
  return (Math.abs(value) < 1 ? SMALL : AMOUNT).format(value);
}

export function money(value) {
  return Math.abs(value) < 0.01 ? SMALL.format(value) : CENTS.format(value).replace(/\.00$/, "");
}

export function percent(share) {
  if (share > 0 && share < 0.001) return "0.1%";
  return `${(100 * share).toFixed(share > 0 && share < 0.1 ? 1 : 0).replace(".0", "")}%`;
}

/** Of an estimate, which never shows that something is certain. */
export function chanceText(chance) {
  return chance < 0.005 ? "under 1%" : chance >= 0.995 ? "over 99%" : `${Math.round(100 * chance)}%`;
}

export function counted(count, one, many = `${one}s`) {
  return `${amount(count)} ${amount(count) === "1" ? one : many}`;
}

/** `count` is how many there are in all, if `texts` has only the first. */
export function listed(texts, most, count = texts.length) {
  if (count <= most + 1) return texts.join("; ");
  return `${texts.slice(0, most).join("; ")}; and ${amount(count - most)} more`;
}

/** As a part of a file's name. Two such parts and a date fit in the 255 bytes that one may have. */
export function hyphenated(text) {
  const words = text.replace(/(?<=\d),(?=\d)/g, "").match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const letters = [...words.join("-")].slice(0, 80);
  while (new Blob(letters).size > 100) letters.pop();
  return letters.join("");
}

/** Milliseconds at an ISO date or local time. */
export function instantOf(iso) {
  return Date.parse(iso.includes("T") ? `${iso}Z` : iso);
}

const spellDay = d3.utcFormat("%-d %b %Y");

export function dateText(iso) {
  return spellDay(instantOf(iso)) + (iso.includes("T") ? ` ${iso.slice(11, 16)}` : "");
}

/** `periodMinutes` is that of a project with no calendar. Without it, a period stands for a day. */
export const undatedPeriodsADay = (periodMinutes) =>
  periodMinutes ? UNDATED_DAY_MINUTES / periodMinutes : 1;

/** Of an ISO date or a period. */
export function timeText(time, periodMinutes) {
  if (typeof time === "string") return dateText(time);
  return `${periodMinutes ? "day" : "period"} ${amount(time / undatedPeriodsADay(periodMinutes))}`;
}

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** Where the page sets the `read_options` that a fault or a warning gives as its way out. */
export function whereToSet(readOptions) {
  const place = "project_id" in readOptions ? "Project" : "Read the file differently";
  return `That is set under “${place}”, when the file is opened.`;
}
