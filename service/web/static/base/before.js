// What a result is compared with.

/**
 * The planner's own dates where the project has them, and otherwise the earliest starts.
 *
 * `figures` has the cost, the finish and the capacities. `usage` is there only where demands do not tell it.
 */
export function beforeOf({ check }, result = check) {
  return check.planned
    ? {
        name: "Your plan",
        phrase: "for your own dates",
        figures: result.planned ?? check.planned,
        schedule: check.planned_schedule,
        usage: check.planned_usage,
      }
    : {
        name: "Earliest starts",
        phrase: "with every activity at its earliest start",
        figures: result.baseline,
        schedule: check.baseline_schedule,
        usage: check.baseline_usage,
      };
}
