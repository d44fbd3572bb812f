import { usualDayMinutes } from "./days.js";
import { DAY, counted, instantOf, timeText, undatedPeriodsADay } from "./words.js";

const SHORT_PLAN = 35 * DAY;

/** A project with its answer from POST /v1/checks, and the words for its times. */
export class Plan {
  #given;
  #links;
  #groups;

  /** By activity, `modes` has the id of its mode. One that is left out is in its own. */
  constructor(project, check, modes = new Map()) {
    this.project = project;
    this.check = check;
    this.name = project.name || "Untitled project";
    this.resources = distinctlyNamed(project.resources ?? []);
    const summaries = new Set(project.activities.map((activity) => activity.parent));
    const usedUp = new Set(this.resources.filter(({ renewable }) => renewable === false).map(({ id }) => id));
    this.#given = project.activities.map((activity) => inMode(activity, modes.get(activity.id)));
    this.activities = distinctlyNamed(this.#given).map((given, index) => ({
      id: given.id,
      name: given.name,
      ownName: project.activities[index].name || given.id,
      wbs: given.wbs ?? null,
      dates: { start: given.start, not_before: given.not_before, finish_by: given.finish_by },
      isPinned: Boolean(given.pin) && given.start != null,
      parent: given.parent ?? null,
      isSummary: summaries.has(given.id),
      // A Map, as an id may be "constructor".
      demands: new Map(
        Object.entries(summaries.has(given.id) || !given.duration ? {} : (given.demands ?? {}))
          .filter(([resource]) => !usedUp.has(resource))
          .map(([resource, demand]) => [resource, greatestUnits(demand, given.duration)]),
      ),
      usedUp: Object.entries(given.demands ?? {}).filter(([resource]) => usedUp.has(resource)),
      fixedMode: given.mode ?? null,
      duration: summaries.has(given.id) ? null : given.duration,
      calendar: given.calendar ?? null,
    }));
    this.pinned = this.activities.filter(({ isPinned }) => isPinned);
    this.wbs = project.wbs ?? [];
    this.hasHire = this.resources.some(
      (resource) => resource.period_cost != null || resource.mobilisation_cost != null,
    );
    /** With no calendar, a period's length if the project gives it. */
    this.undatedMinutes = project.calendar ? null : project.period_minutes;
    /** What lengths and rates are given in. */
    this.unit = project.calendar || this.undatedMinutes ? "day" : "period";
    this.rateHeading = `A ${this.unit} on site`;
    this.activityById = new Map(this.activities.map((activity) => [activity.id, activity]));
    this.resourceById = new Map(this.resources.map((resource) => [resource.id, resource]));
    /** Null if a period is a day, or there is no calendar. */
    this.periodMinutes = periodMinutesOf(project.calendar);
    this.dayMinutes = this.periodMinutes && usualDayMinutes(project.calendar);
    this.periodsADay = this.periodsADayOn(null);
  }

  /** As a schedule has it. */
  inModesOf(schedule) {
    const chosen = schedule.filter(({ mode }) => mode !== undefined).map(({ id, mode }) => [id, mode]);
    return chosen.length ? new Plan(this.project, this.check, new Map(chosen)) : this;
  }

  get size() {
    const work = this.activities.filter((activity) => !activity.isSummary);
    return `${counted(work.length, "activity", "activities")} · ${counted(this.resources.length, "resource")}`;
  }

  /** The due date and the deadline, those that are set. */
  get limits() {
    const { check } = this;
    return [
      { kind: "due", name: "Due", period: check.due, date: check.due_date },
      { kind: "deadline", name: "Deadline", period: check.deadline, date: check.deadline_date },
    ].filter((limit) => limit.period !== null);
  }

  /** `date` is missing without a calendar, and past the year 9999. */
  when(period, date) {
    return timeText(date || period, this.undatedMinutes);
  }

  /** "on" one day, or "from" one time "to" another. */
  during(start, startDate, finish, finishDate) {
    const [from, to] = [this.when(start, startDate), this.when(finish, finishDate)];
    if (!finishDate || startDate.slice(0, 10) !== finishDate.slice(0, 10)) return `from ${from} to ${to}`;
    return from === to ? `on ${from}` : `on ${from}–${finishDate.slice(11, 16)}`;
  }

  finishOf(result) {
    return this.when(result.makespan, result.finish_date);
  }

  dayOfFinish({ makespan, finish_date: date }) {
    return this.when(makespan, date && this.withoutNeedlessTime(date));
  }

  /** The P80 of a result's `risk`, or of its comparison's. */
  sureBy({ finish }) {
    if (finish.p80 === null) return "no date at all";
    return this.dayOfFinish({ makespan: finish.p80, finish_date: finish.p80_date });
  }

  /** The check's schedule spells the time as a result does. */
  pinText({ id, name }) {
    const { start, start_date: date } = this.check.baseline_schedule.find((entry) => entry.id === id);
    return `${name} at ${this.when(start, date && this.withoutNeedlessTime(date))}`;
  }

  /** Only a short plan needs the time of day. */
  withoutNeedlessTime(date) {
    const { start_date: first, finish_date: last } = this.check.baseline;
    return last && instantOf(last) - instantOf(first) < SHORT_PLAN ? date : date.slice(0, 10);
  }

  /** The links `into` an activity and `outOf` it, each with `from`, `to`, `type`, `maxLag` and `calendar`. */
  linksOf(id) {
    this.#links ??= linksByEnd(this.project.activities);
    return { into: this.#links.into.get(id) ?? [], outOf: this.#links.outOf.get(id) ?? [] };
  }

  get laggedLinks() {
    return this.activities.flatMap(({ id }) => this.linksOf(id).into).filter(({ maxLag }) => maxLag !== null);
  }

  maxLagText({ from, to, type, maxLag, calendar }) {
    const [before, after] = [from, to].map((id) => this.activityById.get(id).name);
    const length = this.lasting(Math.abs(maxLag), calendar);
    const limit =
      maxLag > 0 ? `at most ${length} after` : maxLag ? `at least ${length} before` : "no later than";
    const [tail, head] = [...type].map((end) => (end === "F" ? "finishes" : "starts"));
    return `${after} ${head} ${limit} ${before} ${tail}`;
  }

  /**
   * By resource, each demand on it: its activity's `id`, its greatest `units` and the `calendar` that it is
   * on.
   */
  get uses() {
    const demands = this.activities.flatMap(({ id, demands, calendar }, index) =>
      [...demands].map(([resource, units]) => {
        const [part] = [this.#given[index].demands[resource]].flat();
        return { id, resource, units, calendar: part?.calendar === undefined ? calendar : part.calendar };
      }),
    );
    return d3.group(demands, ({ resource }) => resource);
  }

  /** The name of the WBS element or the summary that an activity is under. */
  groupOf({ wbs, parent }) {
    this.#groups ??= new Map(this.wbs.map(({ id, name }) => [id, name || id]));
    return this.#groups.get(wbs) ?? this.activityById.get(parent)?.ownName;
  }

  /** By its id. With none, the default. */
  calendarOf(id) {
    return id == null ? this.project.calendar : this.project.calendars[id];
  }

  periodsADayOn(calendar) {
    return this.periodMinutes
      ? usualDayMinutes(this.calendarOf(calendar)) / this.periodMinutes
      : undatedPeriodsADay(this.undatedMinutes);
  }

  /** How many periods make one of the numbers in which a time with no date is shown and typed. */
  get periodsACount() {
    return undatedPeriodsADay(this.undatedMinutes);
  }

  /** Periods of a calendar as its own days. An activity's duration, delay and float count on its calendar. */
  lasting(periods, calendar = null) {
    if (this.unit === "period") return counted(periods, "period");
    const day = this.periodsADayOn(calendar);
    if (periods >= day || !this.periodMinutes) {
      const isRoundTheClock = day * this.periodMinutes === 24 * 60;
      return counted(Math.round((100 * periods) / day) / 100, isRoundTheClock ? "day" : "working day");
    }
    const minutes = periods * this.periodMinutes;
    return minutes < 60 ? counted(minutes, "working minute") : counted(minutes / 60, "working hour");
  }
}

function inMode(activity, id) {
  if (!activity.modes) return activity;
  const { duration, demands } = activity.modes.find((mode) => mode.id === id) ?? activity.modes[0];
  return { ...activity, duration, demands };
}

function linksByEnd(activities) {
  const links = activities.flatMap(({ id, predecessors }) =>
    (predecessors ?? []).map((link) => ({
      from: link.id ?? link,
      to: id,
      type: link.type ?? "FS",
      maxLag: link.max_lag ?? null,
      calendar: link.calendar ?? null,
    })),
  );
  return { into: d3.group(links, ({ to }) => to), outOf: d3.group(links, ({ from }) => from) };
}

/** Real plans repeat names, such as "Plaster" on every floor. The id tells those apart. */
function distinctlyNamed(members) {
  const counts = d3.rollup(
    members,
    (group) => group.length,
    ({ name }) => name,
  );
  const nameOf = ({ id, name }) => (!name ? id : counts.get(name) > 1 ? `${name} [${id}]` : name);
  return members.map((member) => ({ ...member, name: nameOf(member) }));
}

/** A demand is a number, a part of its activity, or a list of parts, which add up where they overlap. */
function greatestUnits(demand, whole) {
  if (typeof demand !== "object") return demand;
  const changes = [demand].flat().flatMap(({ units, offset, duration }) => [
    [offset ?? 0, units],
    [duration ? (offset ?? 0) + duration : whole, -units],
  ]);
  const inOrder = d3.sort(
    changes,
    ([time]) => time,
    ([, change]) => change,
  );
  return d3.max(d3.cumsum(inOrder, ([, change]) => change)) ?? 0;
}

function periodMinutesOf(calendar) {
  const period = calendar?.period ?? "day";
  return typeof period === "number" ? period : { day: null, hour: 60, minute: 1 }[period];
}
