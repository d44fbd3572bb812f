// The days on which a project's own calendar does no work.
import { DAY, instantOf } from "./words.js";

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

/** Stretches `{from, to}` between two times. */
export function daysOff({ week, holidays, extra_days: extras }, [from, to]) {
  const worked = new Set(
    Array.isArray(week)
      ? week
      : week
        ? Object.keys(week).filter((day) => week[day].length)
        : WEEKDAYS.slice(1, 6),
  );
  const extra = new Set((extras ?? []).map((day) => instantOf(day.date ?? day)));
  const ranges = (holidays ?? []).map((text) => text.split("/").map(instantOf));
  const near = ranges.filter((range) => range[0] <= to && range.at(-1) >= from - DAY);
  const stretches = [];
  for (let day = Math.floor(from / DAY) * DAY; day < to; day += DAY) {
    const isHoliday = near.some((range) => range[0] <= day && day <= range.at(-1));
    if (extra.has(day) || (!isHoliday && worked.has(WEEKDAYS[new Date(day).getUTCDay()]))) continue;
    if (stretches.at(-1)?.to === day) stretches.at(-1).to += DAY;
    else stretches.push({ from: day, to: day + DAY });
  }
  return stretches;
}

/** The end of so many more working days, or parts of days, after a time. */
export function afterWorkingDays(calendar, from, days) {
  let to = from + days * DAY;
  // A float of years is drawn to the chart's edge whatever its days off.
  for (const off of daysOff(calendar, [from, from + Math.min(4 * days + 30, 4000) * DAY])) {
    if (off.from >= to) break;
    to += off.to - Math.max(from, off.from);
  }
  return to;
}
