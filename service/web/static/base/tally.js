// A result's `tally`: its money, apart from the crews that have no price.
import { counted, money } from "./words.js";

export const crewsText = (units) => counted(units, "crew or machine", "crews and machines");

export function tallyText(tally) {
  if (tally.money === null) return crewsText(tally.units);
  return money(tally.money) + (tally.units ? `, and ${crewsText(tally.units)} with no price` : "");
}

/** What a curve plots of a point: the money for its resources, or else their number. */
export const resourcesOf = ({ tally }) => tally.resources ?? tally.units;
