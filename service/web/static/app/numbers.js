// Between the numbers of a project and the texts of a form.
import { Exact } from "./api.js";

export class Mistyped extends Error {}

const PLAIN = new Intl.NumberFormat("en", { useGrouping: false, maximumSignificantDigits: 21 });
/** Of a share that has no end, such as a third. A price sheet keeps as many. */
const SHARE_DIGITS = 10;
const FLOAT_DIGITS = 15;

export function numberText(value) {
  return value == null ? "" : PLAIN.format(`${value}`);
}

/** Null for a blank. Throws `Mistyped`. */
export function numberIn(typed, { whole = false } = {}) {
  let text = typed.trim();
  if (!text) return null;
  if (/^[1-9]\d{0,2}([,\s]\d{3})+(\.\d*)?$/.test(text)) text = text.replace(/[,\s]/g, "");
  if (whole && !/^\d+$/.test(text)) throw new Mistyped("Write a whole number, 0 or more.");
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) throw new Mistyped("Write a number, 0 or more, such as 1250.50.");
  return new Exact(`0${text}`.replace(/^0+(?=\d)/, "").replace(/\.$/, ""));
}

export const countText = (period, periodsACount) =>
  period == null ? "" : numberText(Number((period / periodsACount).toFixed(2)));

/** A time with no date, as a period. One between two goes to the later if `isStart`. Throws `Mistyped`. */
export function periodIn(typed, periodsACount, isStart = false) {
  const count = numberIn(typed, { whole: periodsACount === 1 });
  if (count === null || periodsACount === 1) return count && Number(count.text);
  const periods = count.text * periodsACount;
  const isAsShown = countText(Math.round(periods), periodsACount) === numberText(count.text);
  return (isAsShown ? Math.round : isStart ? Math.ceil : Math.floor)(periods);
}

/** The API prices a period, which may be a minute. A planner prices a day. */
export function periodCostIn(typed, periodsADay) {
  const rate = numberIn(typed);
  if (rate === null || periodsADay === 1) return rate;
  return new Exact(numberText(shareOf(rate.text, periodsADay)));
}

/** The shortest day rate that has this cost for a period. */
export function dayRateText(periodCost, periodsADay) {
  if (periodCost == null || periodsADay === 1) return numberText(periodCost);
  const rates = d3.range(1, FLOAT_DIGITS + 1).map((digits) => (periodCost * periodsADay).toPrecision(digits));
  const rate = rates.find((rate) => shareOf(rate, periodsADay) === Number(periodCost));
  return numberText(rate ?? rates[SHARE_DIGITS - 1]);
}

function shareOf(rate, periodsADay) {
  const [share, rounded] = [FLOAT_DIGITS, FLOAT_DIGITS - 2].map((digits) =>
    Number((rate / periodsADay).toPrecision(digits)),
  );
  const hasEnd = share === rounded;
  return hasEnd ? share : Number(share.toPrecision(SHARE_DIGITS));
}

/** Reads a field. What is mistyped goes into `found` under `pointer`, and gives undefined. */
export function readInto(found, pointer, read) {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Mistyped)) throw error;
    found.push({ pointer, detail: error.message });
  }
}
