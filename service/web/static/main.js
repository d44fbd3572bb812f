// The entry of the page: shows the view that the address names.
import { compareView } from "./app/compare.js";
import { problemView } from "./app/faults.js";
import { historyView } from "./app/history.js";
import { homeView } from "./app/home.js";
import { jobView } from "./app/job.js";
import { changeView, planView } from "./app/opening.js";
import { el, fill } from "./base/dom.js";

const JOB = String.raw`([\w-]+)(?:/points/(\d+))?`;
const ROUTES = [
  ["#/plan/(\\w+)", planView],
  ["#/jobs", historyView],
  [`#/jobs/${JOB}`, jobView],
  [`#/jobs/${JOB}/change`, changeView],
  [`#/compare/${JOB}/${JOB}`, compareView],
  [".*", homeView],
].map(([pattern, view]) => [new RegExp(`^${pattern}$`), view]);

const main = document.querySelector("main");
let leaving;

async function route() {
  const isFirst = !leaving;
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const retitle = () => (document.title = `${main.querySelector("h1").textContent} · lowpeak`);
  const show = (...children) => {
    if (signal.aborted) return;
    const heading = fill(main, children).querySelector("h1");
    retitle();
    heading.tabIndex = -1;
    if (!isFirst) heading.focus({ preventScroll: true });
  };
  const [pattern, view] = ROUTES.find(([pattern]) => pattern.test(location.hash));
  const [, id, point, otherId, otherPoint] = location.hash.match(pattern);
  const other = { id: otherId, point: otherPoint && Number(otherPoint) };
  fill(main, el("p", { class: "quiet", role: "status" }, "Loading…"));
  scrollTo(0, 0);
  try {
    await view({ show, retitle, signal, id, point: point && Number(point), other });
  } catch (error) {
    show(el("h1", {}, "This cannot be shown"), problemView(error, route));
  }
}

addEventListener("hashchange", route);
route();
