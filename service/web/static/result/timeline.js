// The usage charts and the Gantt chart, under one time axis.
import { button, card, el, fill, showAllButton } from "../base/dom.js";
import { TimeAxis } from "../charts/axis.js";
import { chartFrame, redraw } from "../charts/drawing.js";
import { Gantt } from "../charts/gantt.js";
import { addTooltip } from "../charts/tooltip.js";
import { usageRow } from "../charts/usage.js";
import { activityLines, chosenView } from "./chosen.js";
import { legend } from "./legend.js";
import { rankedResources } from "./needs.js";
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
  const resources = rankedResources(plan, result, before);
  const hasHire = resources.some(({ id }) => result.usage[id].hire);
  const demands = plan.activities.flatMap(({ id, demands }) =>
    [...demands].map(([resource, units]) => ({ id, resource, units })),
  );
  const uses = d3.group(demands, ({ resource }) => resource);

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
    oninput: showActivities,
  });
  const onlyChain = el("input", { type: "checkbox", onchange: showActivities });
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
    return gantt.choose(id);
  }

  function reveal(id) {
    if (!choose(id)) {
      [picker.value, search.value, onlyChain.checked] = ["", "", false];
      showResources();
    }
    const line = choose(id);
    line.scrollIntoView({ block: "center" });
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
    const rows = resources
      .filter(({ id }) => !picker.value || id === picker.value)
      .map((resource) =>
        usageRow(plan, result, before, axis, resource, uses.get(resource.id) ?? [], heading(resource)),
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
    const words = search.value.trim().toLowerCase();
    const isFound = ({ id = "", name }) => `${name}\n${id}`.toLowerCase().includes(words);
    const inChain = new Set(chain);
    const isWanted = (activity, above) =>
      (!picker.value || activity.demands.get(picker.value) > 0) &&
      (!onlyChain.checked || inChain.has(activity.id)) &&
      [activity, ...above].some(isFound);
    gantt.show(isWanted, new Set(picker.value ? result.usage[picker.value].peak_activities : []));
  }

  const limits = ("makespan_bound" in result ? [] : plan.limits).map(({ kind, name, period, date }) => [
    kind,
    `${name}: ${plan.when(period, date)}`,
  ]);
  const part = (title, ...beside) => el("div", { class: "part" }, el("h3", {}, title), beside);
  const view = card(
    "Usage and schedule",
    el("div", { class: "filters" }, resources.length > 0 && picker, search),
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
    part(
      "Schedule",
      chain.length > 0 && el("label", { class: "only" }, onlyChain, "Only what sets the finish"),
      ganttLegend,
    ),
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
