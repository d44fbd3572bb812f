// Lays schedules on a time axis: milliseconds where there are dates, and periods otherwise.
import { DAY, instantOf } from "./words.js";

/** A bare date as a finish means the end of that day. */
export function endOf(iso) {
  return instantOf(iso) + (iso.includes("T") ? 0 : DAY);
}

export function isDated(schedule) {
  return schedule.every((entry) => entry.finish_date);
}

/** By activity id: its entry in the schedule, with `from` and `to` on the axis. */
export function spansOf(schedule, dated, isWork = () => false) {
  const work = schedule.filter((entry) => entry.finish > entry.start);
  const finishDates = new Map(work.map((entry) => [entry.finish, entry.finish_date]));
  const startDates = new Map(work.map((entry) => [entry.start, entry.start_date]));
  const place = (entry) => {
    if (!dated) return [entry.start, entry.finish];
    // Work on the default calendar's days off lasts none of its periods.
    if (isWork(entry.id) || entry.finish > entry.start || entry.finish_date !== entry.start_date)
      return [instantOf(entry.start_date), endOf(entry.finish_date)];
    // A milestone's date alone does not say which end of the day it marks.
    const closing = finishDates.get(entry.start) ?? entry.finish_date;
    const opens = entry.milestone
      ? entry.milestone === "start"
      : !entry.start || startDates.get(entry.start) === entry.start_date || closing !== entry.start_date;
    const at = opens ? instantOf(entry.start_date) : endOf(entry.finish_date);
    return [at, at];
  };
  return new Map(
    schedule.map((entry) => {
      const [from, to] = place(entry);
      return [entry.id, { ...entry, from, to }];
    }),
  );
}

/**
 * A resource's usage as steps `{at, units}`, from `uses` of `{id, units}`.
 *
 * Friday's finish and Monday's start are one period, so there is no dip between them: usage falls at the
 * finish, or rises at the start, by the net change.
 */
export function usageSteps(uses, spans) {
  const changes = new Map();
  const change = (period, millionths, place) => {
    const known = changes.get(period) ?? { millionths: 0 };
    changes.set(period, { ...known, ...place, millionths: known.millionths + millionths });
  };
  for (const { id, units } of uses) {
    const span = spans.get(id);
    change(span.start, Math.round(1e6 * units), { rise: span.from });
    change(span.finish, -Math.round(1e6 * units), { fall: span.to });
  }
  let level = 0;
  return d3
    .sort(changes, ([period]) => period)
    .filter(([, { millionths }]) => millionths)
    .map(([, { millionths, rise, fall }]) => ({
      at: millionths > 0 ? rise : fall,
      units: (level += millionths) / 1e6,
    }));
}

/** The same from a usage's `load`, which a result has where demands alone do not tell it. */
export function loadSteps(load, dated) {
  const spans = load.map((step) =>
    dated ? [instantOf(step.start_date), endOf(step.finish_date)] : [step.start, step.finish],
  );
  return load.flatMap(({ units, finish }, index) => [
    { at: spans[index][0], units },
    ...(load[index + 1]?.start === finish ? [] : [{ at: spans[index][1], units: 0 }]),
  ]);
}

export function unitsAt(steps, at) {
  return steps.findLast((step) => step.at <= at)?.units ?? 0;
}
