// The entry of the self-contained report.
import { el } from "./base/dom.js";
import { Plan } from "./base/plan.js";
import { resultView } from "./result/view.js";

const embedded = JSON.parse(document.getElementById("data").textContent);
const reported = new Plan(embedded.project, embedded.check);

document
  .querySelector("main")
  .replaceChildren(
    el(
      "header",
      { class: "heading" },
      el("div", {}, el("h1", {}, reported.name), el("p", { class: "quiet" }, reported.size)),
    ),
    resultView(reported, embedded.result, { folded: true }),
    el("footer", { class: "quiet" }, "Made with lowpeak."),
  );
