// One result, and the list of earlier ones.
import { call, url } from "./api.js";
import { $, cell, element, showError } from "./dom.js";

const PAGE = 20;
const DOWNLOADS = {
  "/report.html": "Report",
  "/result.xlsx": "Workbook",
  "/result.nc": "netCDF",
  "": "JSON",
  "/bundle.zip": "Bundle with inputs",
};
const frame = $("result").querySelector("iframe");
const complain = (error) => showError("page", error.message);
let offset = 0;
let listings = 0;

export async function showResult(id) {
  const path = `results/${encodeURIComponent(id)}`;
  const links = Object.entries(DOWNLOADS).map(([part, text]) =>
    element("a", { href: url(path + part), download: part.slice(1) || "result.json" }, text),
  );
  $("downloads").replaceChildren("Download:", ...links);
  frame.hidden = true;
  $("drawing").hidden = false;
  try {
    await call(`${path}/report.html`);
    if (location.hash === `#result/${id}`) frame.contentWindow.location.replace(url(`${path}/report.html`));
  } catch (error) {
    $("drawing").hidden = true;
    complain(error);
  }
}

function fitFrame() {
  if (!frame.hidden) frame.style.height = `${frame.contentDocument.documentElement.offsetHeight + 4}px`;
}

async function remove(entry) {
  if (!confirm(`Delete "${entry.title || entry.file}" with its inputs? This cannot be undone.`)) return;
  await call(`results/${entry.id}`, "DELETE").catch(complain);
  await showList();
  $("search").focus();
}

function row(entry) {
  const title = entry.title || entry.file || entry.analysis;
  const made = new Date(entry.created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return element(
    "tr", {},
    element("th", { scope: "row" }, element("a", { href: `#result/${entry.id}` }, title)),
    cell("Analysis", entry.analysis),
    cell("File", entry.file),
    cell("Made", made),
    cell("Warnings", String(entry.warnings)),
    element("td", {}, element("button", { ariaLabel: `Delete ${title}`, onclick: () => remove(entry) }, "Delete")),
  );
}

export async function showList(from = offset) {
  const own = ++listings;
  const query = new URLSearchParams({ limit: PAGE, offset: (offset = from), search: $("search").value });
  try {
    const { results, total } = await (await call(`results?${query}`)).json();
    if (own !== listings) return;
    if (offset && !results.length) return showList(0);
    $("results").querySelector("tbody").replaceChildren(...results.map(row));
    $("count").textContent = total ? `${offset + 1} to ${offset + results.length} of ${total}` : "None found.";
    $("newer").disabled = !offset;
    $("older").disabled = offset + PAGE >= total;
  } catch (error) {
    complain(error);
  }
}

frame.onload = () => {
  if (!frame.contentWindow.location.pathname.endsWith("report.html")) return;
  $("drawing").hidden = true;
  frame.hidden = false;
  fitFrame();
};
addEventListener("resize", fitFrame);
$("search").oninput = () => showList(0);
$("newer").onclick = () => showList(offset - PAGE);
$("older").onclick = () => showList(offset + PAGE);
