// When a calendar works. Each is as the project's JSON has it.
import { DAY, instantOf } from "./words.js";

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const OFFICE_HOURS = ["08:00-12:00", "13:00-17:00"];

const hasOwnHours = (week) => week && !Array.isArray(week);

/** "08:00-12:00" as minutes from midnight. */
function minutesOf(stretch) {
  return stretch.split("-").map((clock) => 60 * Number(clock.split(":")[0]) + Number(clock.split(":")[1]));
}

export function usualDayMinutes({ week, hours }) {
  const days = hasOwnHours(week) ? Object.values(week) : [hours ?? OFFICE_HOURS];
  const lengths = days.map((stretches) => d3.sum(stretches.map(minutesOf), ([from, to]) => to - from));
  return d3.mode(lengths.filter(Boolean));
}

/** Whether it works at a time or, if `byDay`, at any time of that day. */
export function isWorked(calendar, at, byDay) {
  const day = Math.floor(at / DAY) * DAY;
  if (daysOff(calendar, [day, day + DAY]).length) return false;
  if (byDay) return true;
  const extra = calendar.extra_days?.find(({ date }) => date && instantOf(date) === day);
  const own = hasOwnHours(calendar.week) ? calendar.week[WEEKDAYS[new Date(day).getUTCDay()]] : null;
  const hours = extra?.hours ?? (own?.length ? own : (calendar.hours ?? OFFICE_HOURS));
  const minute = (at - day) / 60_000;
  return hours.map(minutesOf).some(([from, to]) => from <= minute && minute < to);
}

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
