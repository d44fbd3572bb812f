// The usage charts and the Gantt chart, under one time axis.
import { button, card, el, fill, showAllButton } from "../base/dom.js";
import { amount, counted } from "../base/words.js";
import { TimeAxis } from "../charts/axis.js";
import { chartFrame, redraw } from "../charts/drawing.js";
import { Gantt } from "../charts/gantt.js";
import { addTooltip } from "../charts/tooltip.js";
import { PEAK_ACTIVITIES_NAMED, usageRow } from "../charts/usage.js";
import { activityLines, chosenView } from "./chosen.js";
import { legend } from "./legend.js";
import { rankedResources } from "./needs.js";
import { activityFinder } from "./search.js";
import { zoomControls } from "./zoom.js";

const USAGE_ROWS_SHOWN = 8;

/** Gives its `element`, and `reveal(id)`, which chooses an activity and scrolls to it. */
export function timelineView(plan, result, before, steer) {
  const axis = new TimeAxis(plan, result, before);
  const chain = result.finish_chain ?? [];
  const gantt = new Gantt(plan, axis, chain, choose);
  addTooltip(gantt.element, ({ target }) => {
    const activity = plan.activityById.get(target.closest(".activity")?.dataset.id);
    return activity && activityLines(plan, axis, activity);
  });
  const resources = chartedResources(plan, result, before).filter(({ renewable }) => renewable !== false);
  const hasHire = resources.some(({ id }) => result.usage[id].hire);
  const uses = [before.plan.uses, plan.uses];
  const find = activityFinder(gantt.outline);

  const options = d3
    .sort(resources, ({ name }) => name.toLowerCase())
    .map(({ id, name }) => el("option", { value: id }, name));
  const picker = el(
    "select",
    { "aria-label": "Resource", onchange: showResources },
    el("option", { value: "" }, "All resources"),
    options,
  );
  const search = el("input", {
    type: "search",
    placeholder: "Find an activity",
    "aria-label": "Find an activity",
    oninput: () => {
      showActivities();
      bringRowsIntoSight();
    },
  });
  const onlyChain = el("input", { type: "checkbox", onchange: showActivities });
  const onlyPeak = el("input", { type: "checkbox", onchange: showActivities });
  const peakFilter = el("label", { class: "only" }, onlyPeak, "Only what makes the peak");
  const count = el("span", { class: "count quiet", role: "status" });
  const panel = el("div", { class: "panel", "aria-live": "polite" });
  const usage = el("div");
  const ganttLegend = el("div");

  function choose(id) {
    const left =
      panel.contains(document.activeElement) && gantt.element.querySelector("[aria-current] button");
    const activity = plan.activityById.get(id);
    fill(
      panel,
      activity &&
        chosenView(plan, axis, activity, { onChoose: (next) => (next ? reveal(next) : choose(null)), steer }),
    );
    if (left) left.focus({ preventScroll: true });
    const line = gantt.choose(id);
    if (line) keepClearOfPanel(line);
    return line;
  }

  /** The panel lies over the foot of the window, where the row that opened it may be. */
  function keepClearOfPanel(line) {
    const { bottom } = line.getBoundingClientRect();
    const covered = bottom - (innerHeight - panel.offsetHeight);
    if (covered > 0 && bottom <= innerHeight + line.offsetHeight) scrollBy(0, covered + 8);
  }

  function reveal(id) {
    if (!choose(id)) {
      [picker.value, search.value, onlyChain.checked] = ["", "", false];
      showResources();
    }
    const line = choose(id);
    line.scrollIntoView({ block: "center" });
    keepClearOfPanel(line);
    line.querySelector("button").focus({ preventScroll: true });
  }

  function pick(id) {
    picker.value = picker.value === id ? "" : id;
    showResources();
    picker.focus();
  }

  function showResources() {
    const heading = ({ id, name }) =>
      button(name, () => pick(id), { class: "link", title: "Show the activities that need it" });
    const lister = ({ id, name }) =>
      result.usage[id].peak_activities.length > PEAK_ACTIVITIES_NAMED &&
      button("List them", () => listPeak(id), { class: "link more", title: `Those of the peak of ${name}` });
    peakFilter.hidden = !picker.value;
    onlyPeak.checked &&= Boolean(picker.value);
    const rows = resources
      .filter(({ id }) => !picker.value || id === picker.value)
      .map((resource) =>
        usageRow(
          plan,
          result,
          before,
          axis,
          resource,
          uses.map((each) => each.get(resource.id) ?? []),
          {
            heading: heading(resource),
            lister: lister(resource),
          },
        ),
      );
    fill(usage, rows, showAllButton(rows, USAGE_ROWS_SHOWN, "usage charts"));
    fill(
      ganttLegend,
      legend(
        ["work", "Scheduled"],
        picker.value && ["peak", "Makes the peak"],
        chain.length > 0 && ["sets-finish", "Sets the finish"],
        chain.length > 0 && ["float", "Can slip"],
        ["former", before.name],
        ["milestone", "Milestone"],
      ),
    );
    showActivities();
  }

  function showActivities() {
    const found = search.value.trim() ? find(search.value) : null;
    const inChain = new Set(chain);
    const peak = new Set(picker.value ? result.usage[picker.value].peak_activities : []);
    const isWanted = ({ id, demands }) =>
      (!picker.value || demands.get(picker.value) > 0) &&
      (!onlyChain.checked || inChain.has(id)) &&
      (!onlyPeak.checked || peak.has(id)) &&
      (!found || found.has(id));
    gantt.show(isWanted, peak);
    const work = plan.activities.filter(({ isSummary }) => !isSummary);
    const shown = work.filter(isWanted).length;
    const isFiltered = found || shown < work.length;
    fill(count, isFiltered && `${amount(shown)} of ${counted(work.length, "activity", "activities")}`);
  }

  /** Scrolls only if the first rows would be below the window. */
  function bringRowsIntoSight() {
    if (gantt.element.getBoundingClientRect().top > innerHeight / 2) schedulePart.scrollIntoView();
  }

  function listPeak(id) {
    [picker.value, search.value, onlyChain.checked, onlyPeak.checked] = [id, "", false, true];
    showResources();
    onlyPeak.focus({ preventScroll: true });
    bringRowsIntoSight();
  }

  const limits = ("makespan_bound" in result ? [] : plan.limits).map(({ kind, name, period, date }) => [
    kind,
    `${name}: ${plan.when(period, date)}`,
  ]);
  const part = (title, ...beside) => el("div", { class: "part" }, el("h3", {}, title), beside);
  const schedulePart = part(
    "Schedule",
    search,
    count,
    chain.length > 0 && el("label", { class: "only" }, onlyChain, "Only what sets the finish"),
    peakFilter,
  );
  schedulePart.classList.add("finder");
  const view = card(
    "Usage and schedule",
    el("div", { class: "filters" }, resources.length > 0 && picker),
    el(
      "div",
      { class: "ruler" },
      zoomControls(axis, () => redraw(view)),
      chartFrame("track", (width) => axis.ruler(width)),
    ),
    part(
      "Usage",
      legend(
        [hasHire ? "before-line" : "before", before.name],
        ["after", "At work"],
        hasHire && ["on-site", "On site, idle"],
        ["capacity", "Capacity"],
        ...limits,
      ),
    ),
    usage,
    schedulePart,
    ganttLegend,
    el(
      "div",
      { class: "activity columns", "aria-hidden": "true" },
      el("span", { class: "name" }, "Activity"),
      ["Start", "Finish"].map((text) => el("span", { class: "time" }, text)),
    ),
    gantt.element,
    panel,
  );
  view.addEventListener("keydown", ({ key }) => key === "Escape" && choose(null));
  view.classList.add("timeline");
  showResources();
  return { element: view, reveal };
}

/** In the result's own order. Beside another job, those whose capacity differs come first. */
function chartedResources(plan, result, { figures }) {
  const ranked = rankedResources(plan, result);
  if (figures === result.comparison) return ranked;
  return d3.sort(ranked, ({ id }) => Number(figures.capacities[id] === result.capacities[id]));
}
