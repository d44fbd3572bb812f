// Why there is no schedule.
import { el } from "../base/dom.js";
import { releasedSentence } from "./released_words.js";

/** On the page, `withControls` stands in for the causes: it has them too, with the means to ease them. */
export function refusalView(result, withControls) {
  const isUnsure = result.causes?.[0]?.kind === "confidence";
  const impossible = isUnsure ? "No schedule is that sure" : "No schedule is possible";
  const verdict = result.status === "infeasible" ? impossible : "No schedule was found in the time allowed";
  const count = result.causes?.length > 1 && `, for ${result.causes.length} reasons`;
  return el(
    "section",
    { class: "card refusal", "aria-label": "No schedule" },
    el("h2", {}, verdict, count),
    result.smaller_crews && el("p", {}, result.smaller_crews.message),
    withControls || causesView(result),
  );
}

/** The causes, and then the finish that the limits allow. Each has a `message` and `remedies`. */
export function statementsOf({ causes, soonest }) {
  return soonest ? [...causes, soonest] : causes;
}

export function causesView(result, controlsOf = () => null) {
  if (!result.causes) return el("p", {}, releasedSentence(result.reason));
  return el(
    "ul",
    { class: "causes" },
    statementsOf(result).map((each) => el("li", {}, el("p", {}, each.message), controlsOf(each))),
  );
}
