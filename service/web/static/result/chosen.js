// The activity that is chosen in the Gantt chart: where it stands, why, and what it is linked to.
import { button, el } from "../base/dom.js";
import { reasonOf, shiftText } from "../base/reasons.js";
import { amount, listed } from "../base/words.js";

const LINKS_SHOWN = 6;

/** What the tooltip says too. The first line is the name. */
export function activityLines(plan, axis, { id, name, demands, usedUp, duration, calendar }) {
  const [span, was] = [axis.after.get(id), axis.before.get(id)];
  const length = duration ?? span.finish - span.start;
  const needs = [...demands, ...usedUp].map(
    ([resource, units]) => `${plan.resourceById.get(resource).name} (${amount(units)})`,
  );
  return [
    name,
    !name.includes(id) && `Id: ${id}`,
    length
      ? `${plan.lasting(length, duration === null ? null : calendar)}, ${plan.during(span.start, span.start_date, span.finish, span.finish_date)}`
      : `Milestone: ${plan.when(span.start, span.start_date)}`,
    span.mode !== was.mode &&
      was.mode &&
      `Done otherwise than before, when it ran ${plan.during(was.start, was.start_date, was.finish, was.finish_date)}`,
    calendar && length > 0 && `Calendar: ${calendar}`,
    span.start !== was.start && `Starts ${shiftText(plan, span.start - was.start)} than before`,
    reasonOf(plan, span),
    span.float !== undefined &&
      (span.float ? `Can slip by ${plan.lasting(span.float, calendar)}` : "Cannot slip"),
    needs.length > 0 && `Needs ${listed(needs, 8)}`,
  ];
}

/** `steer(activity, span)` gives the controls that solve again, which a report has none of. */
export function chosenView(plan, axis, activity, { onChoose, steer }) {
  const [name, ...lines] = activityLines(plan, axis, activity).filter(Boolean);
  const linked = (title, links, end) =>
    links.length > 0 &&
    el(
      "p",
      {},
      `${title} `,
      links
        .slice(0, LINKS_SHOWN)
        .map((link, index) => [
          index > 0 && "; ",
          button(plan.activityById.get(link[end]).name, () => onChoose(link[end]), { class: "link" }),
          link.type !== "FS" && ` (${link.type})`,
        ]),
      links.length > LINKS_SHOWN && `; and ${links.length - LINKS_SHOWN} more`,
    );
  const { into, outOf } = plan.linksOf(activity.id);
  return el(
    "section",
    { class: "chosen", "aria-label": "Chosen activity" },
    el(
      "div",
      {},
      el("h3", {}, name),
      el("p", { class: "quiet" }, lines.map((line) => line.replace(/\.$/, "")).join(" · ")),
      linked("After", into, "from"),
      linked("Before", outOf, "to"),
    ),
    !activity.isSummary && steer?.(activity, axis.after.get(activity.id)),
    button("×", () => onChoose(null), { class: "close", "aria-label": "Close" }),
  );
}
