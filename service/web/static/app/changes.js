// What a job changed of its file, or of the job that it started from, in words.
import { amount, counted, listed, money, timeText } from "../base/words.js";
import { rangeText } from "./crew.js";
import { QUESTIONS } from "./questions.js";
import { confidenceText, spreadText } from "./sureness.js";

const rateText = ({ now, periods_a_day: periods }) =>
  periods ? `${money(now * periods)} a day` : `${money(now)} a period`;

const daysText = (periods, day) =>
  counted(Math.round((100 * periods) / (day ?? 1)) / 100, day ? "day" : "period");

const TIMES = ["point", "deadline", "due", "pin", "start", "not_before", "finish_by", "freeze", "progress"];

/** By a change's `field`: its words, and those for when the thing was taken away. */
const WORDS = {
  kind: [({ now }) => QUESTIONS[now].brief.toLowerCase()],
  point: [({ when }) => `finish by ${when}`],
  time_limit: [({ now }) => `search for ${amount(now)} s`],
  algorithm: [({ now }) => `search by ${now}`],
  seed: [({ now }) => `seed ${now}`],
  pay: [({ now }) => (now === "stay" ? "paid while on site" : "paid for the whole project")],
  limits: [() => "the file's units as limits"],
  deadline: [({ when }) => `deadline ${when}`, () => "no deadline"],
  due: [({ when }) => `due ${when}`, () => "no due date"],
  tardiness_cost: [(change) => `lateness ${rateText(change)}`, () => "no cost of lateness"],
  pin: [({ name, when }) => `${name} pinned at ${when}`, ({ name }) => `${name} unpinned`],
  start: [({ name, when }) => `${name} fixed at ${when}`, ({ name }) => `${name} with no fixed start`],
  not_before: [
    ({ name, when }) => `${name} not before ${when}`,
    ({ name }) => `${name} with no earliest date`,
  ],
  finish_by: [({ name, when }) => `${name} by ${when}`, ({ name }) => `${name} with no latest date`],
  progress: [({ when }) => `progress to ${when}`],
  freeze: [({ when }) => `frozen before ${when}`, () => "nothing frozen"],
  duration: [({ name, now, periods_a_day: day }) => `${name} lasts ${daysText(now, day)}`],
  demands: [({ name }) => `${name} with other demands`, ({ name }) => `${name} with no demands`],
  crew: [
    ({ now }) => (now.min ? `crews ${rangeText(now)}` : "some crews may change"),
    () => "crews as planned",
  ],
  mode: [
    ({ name, now }) => (now === "as-planned" ? `${name} as planned` : `${name} done as ${now}`),
    ({ name }) => `${name} free to change`,
  ],
  max_lag: [
    ({ name, predecessor, now, periods_a_day: day }) =>
      `${name} ${now ? `within ${daysText(now, day)} of` : "straight after"} ${predecessor}`,
    ({ name, predecessor }) => `${name} any time after ${predecessor}`,
  ],
  uncertainty: [({ now }) => `durations ${spreadText(now)}`, () => "durations as planned"],
  confidence: [({ now }) => confidenceText(now), () => "on time as planned"],
  risks: [({ now }) => (now ? counted(now, "risk") : "no risks")],
  estimate: [({ name }) => `${name} with a new estimate`, ({ name }) => `${name} with no estimate`],
  counted: [({ name }) => `${name} left out`],
  available: [({ name, now }) => (now ? `${name} available at other times` : `${name} always available`)],
  unit_cost: [({ name, now }) => `${name} at ${money(now)}`, ({ name }) => `${name} with no price`],
  period_cost: [(change) => `${change.name} at ${rateText(change)}`, ({ name }) => `${name} with no rate`],
  mobilisation_cost: [
    ({ name, now }) => `${name} at ${money(now)} an arrival`,
    ({ name }) => `${name} arrives free`,
  ],
  owned: [({ name, now }) => `${name}: ${amount(now)} owned`, ({ name }) => `${name}: none owned`],
  max: [({ name, now }) => `${name}: at most ${amount(now)}`, ({ name }) => `${name}: no limit`],
};

function changeText(change, periodMinutes) {
  const [given, takenAway] = WORDS[change.field];
  if (change.now === null) return takenAway(change);
  return given({ ...change, when: TIMES.includes(change.field) && timeText(change.now, periodMinutes) });
}

/** Empty if it changed nothing, and for a job of an earlier release, which did not note that. */
export function changesText({ changes, change_count: count, period_minutes: minutes }, most) {
  // Every what-if of a point has that change, so the others tell more.
  const texts = d3
    .sort(changes ?? [], ({ field }) => field === "point")
    .map((change) => changeText(change, minutes));
  return listed(texts, most, count ?? 0);
}
