// Numbers and dates as text. A date has no zone, so it is held as UTC and never shifted.

const AMOUNT = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const CENTS = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const SMALL = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

export const DAY = 86_400_000;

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

export function counted(count, one, many = `${one}s`) {
  return `${amount(count)} ${amount(count) === "1" ? one : many}`;
}

export function listed(texts, most) {
  if (texts.length <= most + 1) return texts.join("; ");
  return `${texts.slice(0, most).join("; ")}; and ${texts.length - most} more`;
}

/** Milliseconds at an ISO date or local time. */
export function instantOf(iso) {
  return Date.parse(iso.includes("T") ? `${iso}Z` : iso);
}

const spellDay = d3.utcFormat("%-d %b %Y");

const FLAGS = [
  [/; --project-id picks one/, ". To pick one, use Read the file differently"],
  [/[Gg]ive --encoding/, "choose the encoding under Read the file differently"],
  [/Give --date-order dmy or mdy/, "Choose the date order under Read the file differently"],
  [/Give --decimal-mark point or comma/, "Choose the decimal mark under Read the file differently"],
  [/say which it is: --column \S+\./, "say which it is under Read the file differently."],
];

/** The API's sentences give times as ISO, with their periods, and name the flags of the command line. */
export function plainWords(sentence) {
  const dated = sentence.replace(
    /\b(\d{4}-\d\d-\d\d(?:T\d\d:\d\d:00)?)\b(?: \(period \d+\))?/g,
    (found, iso) => (Number.isNaN(instantOf(iso)) ? found : dateText(iso)),
  );
  return withoutFlags(dated);
}

export function withoutFlags(sentence) {
  return FLAGS.reduce((text, [flag, words]) => text.replace(flag, words), sentence);
}

export function dateText(iso) {
  return spellDay(instantOf(iso)) + (iso.includes("T") ? ` ${iso.slice(11, 16)}` : "");
}
