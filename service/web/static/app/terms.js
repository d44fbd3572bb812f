// The prices and limits that a plan and a draft come to: as texts to show, and as adjustments to send.
import { Mistyped, dayRateText, numberIn, numberText, periodCostIn, readInto } from "./numbers.js";

/** By the field of a resource, the adjustment that sets it. */
export const MEMBERS = {
  unit_cost: "prices",
  period_cost: "period_costs",
  mobilisation_cost: "mobilisation_costs",
  owned: "owned",
  max: "max",
};
export const HIRE_FIELDS = ["period_cost", "mobilisation_cost"];
export const PAY = "/adjustments/pay";
const LIMITS = "/adjustments/limits";
const MONEY_FIELDS = ["unit_cost", ...HIRE_FIELDS];

const isRated = ({ from_file: terms }) => Boolean(terms?.period_cost || terms?.mobilisation_cost);
const isHired = (resource) => HIRE_FIELDS.some((field) => resource[field] != null);

/** A cell's name in the draft, which is also where the API points at its faults. */
export function cellName(id, field) {
  return `/adjustments/${MEMBERS[field]}/${id.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** A resource as the adjustment `pay` leaves it. */
function paid(resource, pay) {
  if (!isRated(resource)) return resource;
  const { unit_cost: price, period_cost: rate, mobilisation_cost: fare } = resource.from_file;
  if (pay === "stay") {
    return {
      ...resource,
      unit_cost: 0,
      period_cost: rate ?? resource.period_cost,
      mobilisation_cost: fare ?? resource.mobilisation_cost,
    };
  }
  if (pay !== "project" || price == null || !isHired(resource)) return resource;
  return { ...resource, unit_cost: price, period_cost: null, mobilisation_cost: null };
}

/** Whether a price of an earlier job is one that the planner gave, and so none of the file's. */
function isPlannersOwn(resource, field) {
  const terms = resource.from_file;
  if (!isRated(resource) || !MONEY_FIELDS.includes(field) || terms.unit_cost == null) return false;
  return Boolean(resource[field]) && resource[field] !== terms[field];
}

export class Terms {
  #draft;
  #job;
  #formerPay;

  /** `job` is the earlier one whose plan this is, if there is one. */
  constructor(plan, draft, job) {
    this.plan = plan;
    this.#draft = draft;
    this.#job = job;
    const rated = plan.resources.filter(isRated);
    this.hasRates = rated.length > 0;
    this.hasFileUnits = plan.resources.some(({ from_file: terms }) => terms?.max);
    this.#formerPay = rated.every(isHired) ? "stay" : "project";
  }

  /** A new plan that has rates is paid by the stay. One from an earlier job is paid as it was. */
  get pay() {
    return this.#draft.text(PAY) ?? (this.#job ? this.#formerPay : "stay");
  }

  get #newPay() {
    return this.hasRates && this.pay !== this.#formerPay ? this.pay : undefined;
  }

  get #takesFileUnits() {
    return this.hasFileUnits && this.#draft.text(LIMITS) === "file";
  }

  takeFileUnits() {
    const counted = this.plan.resources.filter(({ from_file: terms }) => terms?.max);
    const texts = counted.map(({ id, from_file: terms }) => [cellName(id, "max"), numberText(terms.max)]);
    this.#draft.fill({ ...Object.fromEntries(texts), [LIMITS]: "file" });
  }

  textOf(field, value) {
    return field === "period_cost" ? dayRateText(value, this.plan.periodsADay) : numberText(value);
  }

  /** What the service makes of a cell that a request does not name. */
  #unsaid(resource, field) {
    if (field === "max" && this.#takesFileUnits) return numberText(resource.from_file?.max ?? resource.max);
    return this.textOf(field, paid(resource, this.#newPay)[field]);
  }

  text(resource, field) {
    const said = this.#draft.text(cellName(resource.id, field));
    if (said !== undefined) return said;
    if (this.#job && isPlannersOwn(resource, field)) return this.textOf(field, resource[field]);
    if (field === "unit_cost" && this.#losesStandIn(resource)) return "0";
    return this.#unsaid(resource, field);
  }

  #isChanged(resource, field) {
    return this.text(resource, field).trim() !== this.#unsaid(resource, field);
  }

  /** A new rate takes the place of a price that an import made up: from the file's rate, or else 1. */
  #losesStandIn(resource) {
    const isStandIn = paid(resource, this.#newPay).unit_cost === (resource.from_file?.unit_cost ?? 1);
    return isStandIn && this.#isChanged(resource, "period_cost") && this.#isFilled(resource, "period_cost");
  }

  #isFilled(resource, field) {
    return this.text(resource, field).trim() !== "";
  }

  /** Whether the planner has said anything in these columns. */
  isSaid(fields) {
    const isSaidOf = ({ id }) => fields.some((field) => this.#draft.text(cellName(id, field)) !== undefined);
    return this.plan.resources.some(isSaidOf);
  }

  get hasHire() {
    return this.plan.resources.some((resource) =>
      HIRE_FIELDS.some((field) => this.#isFilled(resource, field)),
    );
  }

  /**
   * Levelling takes the file's units where the plan has no limit, but not again for a job that was levelled.
   */
  limitIfBlank(resource, kind) {
    const takesUnits = kind === "level" && this.#job?.kind !== "level" && !this.#takesFileUnits;
    return takesUnits && resource.max == null ? resource.from_file?.max : undefined;
  }

  hasLimit(kind) {
    return this.plan.resources.some(
      (resource) =>
        this.#isFilled(resource, "max") || this.limitIfBlank(resource, kind) || resource.available?.length,
    );
  }

  /** What is mistyped goes into `found`. */
  adjustments(found) {
    const changes = { pay: this.#newPay, limits: this.#takesFileUnits ? "file" : undefined };
    for (const resource of this.plan.resources) {
      for (const [field, member] of Object.entries(MEMBERS)) {
        // Left unnamed, a stand-in that the planner means to keep would be dropped.
        const mustBeNamed = field === "unit_cost" && this.#losesStandIn(resource);
        if (!mustBeNamed && !this.#isChanged(resource, field)) continue;
        const value = readInto(found, cellName(resource.id, field), () => this.#valueOf(resource, field));
        (changes[member] ??= new Map()).set(resource.id, value);
      }
    }
    return changes;
  }

  #valueOf(resource, field) {
    const text = this.text(resource, field);
    if (field === "period_cost") return periodCostIn(text, this.plan.periodsADay);
    if (field === "max") return numberIn(text, { whole: true });
    if (field === "owned") return numberIn(text, { whole: true }) ?? 0;
    const amount = numberIn(text);
    if (field === "mobilisation_cost" || amount !== null) return amount;
    if (HIRE_FIELDS.some((hire) => this.#isFilled(resource, hire))) return 0;
    throw new Mistyped("Give a price. 0 leaves it out of the cost.");
  }
}
