// The entry of the page: shows the view that the address names.
import { changeView, homeView, planView } from "./app/opening.js";
import { compareView } from "./app/compare.js";
import { problemView } from "./app/faults.js";
import { historyView } from "./app/history.js";
import { jobView } from "./app/job.js";
import { el, fill } from "./base/dom.js";

const ROUTES = [
  [/^#\/plan$/, planView],
  [/^#\/jobs$/, historyView],
  [/^#\/jobs\/([\w-]+)(?:\/points\/(\d+))?$/, jobView],
  [/^#\/jobs\/([\w-]+)(?:\/points\/(\d+))?\/change$/, changeView],
  [/^#\/compare\/([\w-]+)\/([\w-]+)$/, compareView],
  [/^/, homeView],
];

const main = document.querySelector("main");
let leaving;

async function route() {
  const isFirst = !leaving;
  leaving?.abort();
  const { signal } = (leaving = new AbortController());
  const show = (...children) => {
    if (signal.aborted) return;
    const heading = fill(main, children).querySelector("h1");
    document.title = `${heading.textContent} · lowpeak`;
    heading.tabIndex = -1;
    if (!isFirst) heading.focus({ preventScroll: true });
  };
  const [pattern, view] = ROUTES.find(([pattern]) => pattern.test(location.hash));
  const [, id, second] = location.hash.match(pattern);
  fill(main, el("p", { class: "quiet", role: "status" }, "Loading…"));
  scrollTo(0, 0);
  try {
    await view({ show, signal, id, other: second, point: second && Number(second) });
  } catch (error) {
    show(el("h1", {}, "This cannot be shown"), problemView(error, route));
  }
}

addEventListener("hashchange", route);
route();
