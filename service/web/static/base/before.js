// What a result is set against, which the service chooses.

const BEFORE_WORDS = {
  plan: { name: "Your plan", phrase: "for your own dates" },
  "early-start": { name: "Earliest starts", phrase: "with every activity at its earliest start" },
};

/**
 * `plan` is in its modes. `figures` has the cost, the finish and the capacities. `usage` is there only where demands do not tell it.
 */
export function beforeOf(plan, result = plan.check) {
  const { against, schedule, usage } = plan.check.comparison;
  return { plan, ...BEFORE_WORDS[against], figures: result.comparison, schedule, usage };
}
