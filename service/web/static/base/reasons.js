// Why an activity stands where it does, in words.
import { listed } from "./words.js";

/** Null if it is free and not delayed, and for a result that is older than the reasons. */
export function reasonOf(plan, { id, held_by: holders }) {
  const { isPinned, dates } = plan.activityById.get(id);
  if (dates.start != null) return isPinned ? "You pinned it here." : "Its start is fixed.";
  return holders?.length ? holders.map((holder) => heldBy(plan, holder)).join(" ") : null;
}

function heldBy(plan, { kind, resource, activities }) {
  const others = listed(
    activities.map((id) => plan.activityById.get(id).name),
    2,
  );
  const name = plan.resourceById.get(resource)?.name;
  return {
    predecessor: `Follows ${others}.`,
    successor: `Must stay close to ${others}.`,
    resource: others ? `Waits for ${name}, busy on ${others}.` : `${name} is not available sooner.`,
    hire: `Sooner, it would keep ${name} on site for longer.`,
    plan: "Stays as near as it can to where you had it.",
    start: "Nothing holds it here. It stays near an earlier schedule, or more time may move it back.",
  }[kind];
}

/** "3 working days later". A move across days off alone is no period of the calendar. */
export function shiftText(plan, periods, isLater = periods > 0) {
  return `${periods ? `${plan.lasting(Math.abs(periods))} ` : ""}${isLater ? "later" : "sooner"}`;
}
