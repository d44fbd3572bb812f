// What a usage chart says of the time under the pointer.
import { isWorked } from "../base/days.js";
import { unitsAt } from "../base/spans.js";
import { DAY, amount, dateText } from "../base/words.js";

/**
 * The lines of a tooltip for the time `at`: of its whole day if `byDay`, and otherwise of that moment.
 *
 * `after` and `before` each have a schedule's `spans`, and the resource's `steps` and demands, or `uses`.
 */
export function usageLines(axis, at, byDay, { after, before, onSite }) {
  const from = axis.dated && byDay ? Math.floor(at / DAY) * DAY : at;
  const to = axis.dated && byDay ? from + DAY - 1 : at;
  const most = (steps) =>
    Math.max(unitsAt(steps, from), ...steps.filter((s) => from < s.at && s.at <= to).map((s) => s.units));
  const works = (calendar) => !axis.dated || isWorked(axis.plan.calendarOf(calendar), at, byDay);
  // A step runs on through days off, so it counts only as far as some of its work goes on then.
  const atWork = ({ spans, steps, uses }) => {
    const under = uses.filter(({ id }) => spans.get(id).from <= to && from < spans.get(id).to);
    const working = under.filter(({ calendar }) => works(calendar));
    return Math.min(
      most(steps),
      d3.sum(working, ({ units }) => units),
    );
  };
  const time = axis.dated
    ? dateText(new Date(at).toISOString().slice(0, byDay ? 10 : 16))
    : axis.plan.when(Math.max(0, Math.floor(at)));
  const isOff = after.uses.length > 0 && !after.uses.some(({ calendar }) => works(calendar));
  return [
    isOff ? `${time}, ${byDay ? "a day off" : "outside working hours"}` : time,
    `At work: ${amount(atWork(after))}`,
    onSite && `On site: ${amount(Math.max(onSite.owned, most(onSite.steps)))}`,
    `${before.name}: ${amount(atWork(before))}`,
  ];
}
