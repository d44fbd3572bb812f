// Whether crews may be larger or smaller than planned: as a text to show, and as the adjustment to send.
import { el } from "../base/dom.js";
import { amount, counted } from "../base/words.js";
import { choice, labelled } from "./fields.js";

const CREW = "/adjustments/crew";
/** In a draft, the ranges that a price sheet gives single resources and activities, as JSON. */
const OWN_RANGES = `${CREW}/own`;
const AS_PLANNED = "1:1";
const RANGES = new Map([
  [AS_PLANNED, "Stay as planned"],
  ["0.5:2", "May be from half to double"],
  ["0.5:1", "May be down to half"],
  ["0.001:1", "May be as small as need be"],
]);

const rangeOf = (crew) => (crew?.min ? `${Number(crew.min)}:${Number(crew.max)}` : AS_PLANNED);

export function rangeText({ min, max }) {
  return `from ${d3.format("~f")(min)} to ${amount(max)} times their size`;
}

/** By their names in a draft, the texts of an adjustment `crew`. */
export function crewTexts(crew) {
  if (!crew) return {};
  const { resources, activities } = crew;
  const asNumbers = (name, value) => (["min", "max"].includes(name) ? Number(value) : value);
  return {
    ...(crew.min && { [CREW]: rangeOf(crew) }),
    ...((resources || activities) && { [OWN_RANGES]: JSON.stringify({ resources, activities }, asNumbers) }),
  };
}

/** Undefined if the plan is to keep what it has. */
export function crewAdjustment({ project }, draft) {
  const [range, own] = [draft.text(CREW) ?? rangeOf(project.modes_from), draft.text(OWN_RANGES)];
  if (!own && range === rangeOf(project.modes_from)) return undefined;
  if (!own && range === AS_PLANNED) return null;
  const [min, max] = range.split(":").map(Number);
  return { min, max, ...JSON.parse(own ?? "{}") };
}

export function crewField({ project }, draft, controls, faults) {
  const range = () => draft.text(CREW) ?? rangeOf(project.modes_from);
  const [picker, hint] = [choice(RANGES), el("span")];
  controls.onRefresh(() => {
    const [min, max] = range().split(":").map(Number);
    if (![...picker.options].some(({ value }) => value === range()))
      picker.append(el("option", { value: range() }, `May be ${rangeText({ min, max })}`));
    const crew = crewAdjustment({ project }, draft);
    const said = crew === null ? [] : [project.modes_from, crew];
    const own = new Set(
      said.flatMap((each) => ["resources", "activities"].flatMap((kind) => namesIn(each, kind))),
    );
    hint.textContent =
      "The work stays the same, so a smaller crew takes longer." +
      (own.size
        ? ` Ranges of their own stand for ${counted(own.size, "resource or activity", "resources or activities")}.`
        : "");
  });
  controls.bind(picker, CREW, range);
  const field = labelled("Crew sizes", picker, hint, faults.slot(picker, CREW));
  field.classList.add("crew");
  return field;
}

function namesIn(crew, kind) {
  return Object.keys(crew?.[kind] ?? {}).map((name) => `${kind}/${name}`);
}
