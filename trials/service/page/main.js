import { $, showError } from "./dom.js";
import { buildForm } from "./form.js";
import { showList, showResult } from "./results.js";

const VIEWS = ["new", "result", "results"];

function route(event) {
  const [asked, id] = location.hash.slice(1).split("/");
  const view = VIEWS.includes(asked) ? asked : "new";
  $("page-error").textContent = "";
  for (const name of VIEWS) $(name).hidden = name !== view;
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${view}`;
  if (event) $(view).querySelector("h2").focus({ preventScroll: true }), scrollTo(0, 0);
  if (view === "result") showResult(id);
  if (view === "results") showList();
}

addEventListener("hashchange", route);
buildForm().then(() => route(), (error) => showError("page", error.message));
