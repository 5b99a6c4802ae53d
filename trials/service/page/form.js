// The form for a new analysis.
import { call, send } from "./api.js";
import { columnSettings, forgetCorrections, showColumns } from "./columns.js";
import { $, clearErrors, element, field, showError } from "./dom.js";
import { arrangeKeys, buildKeys, keySettings, mentionedKey, placeAtKeys, showConfig } from "./particulars.js";

const UPLOADS = {
  table: ["Table", "CSV or other text, xlsx, Parquet, netCDF, TDMS or MATLAB."],
  config: ["Config (optional)", "A .toml file of the particulars."],
  files: ["Further tables (optional)", "Those that the particulars name, such as an open-water test."],
  model: ["Model's record (optional)", "To compare the ship with."],
  model_config: ["Model's config", "Needed with the model's record."],
};
let catalogue;
let config = {};
let inspections = 0;
let busy = false;

const analysis = () => catalogue.analyses[$("analysis").value];

function setFiles(id, files) {
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  $(id).files = transfer.files;
}

function body(fields, settings) {
  const form = new FormData();
  for (const id of fields) for (const file of $(id).files) form.append(id, file);
  for (const setting of [...settings, ...columnSettings(config)]) form.append("set", setting);
  return form;
}

/** Returns what should get the focus. */
function placeError({ message, status }) {
  if (status === 413) return showError("table", message);
  if (status !== 422) return showError("run", message);
  const about = (id) => [...$(id).files].some((file) => message.startsWith(file.name));
  const other = ["model_config", "model", "files"].find((id) => about(id) && !about("table") && !about("config"));
  if (other) return showError(other, message);
  const [first] = placeAtKeys(message);
  if (first) return first;
  if (message.includes("not among the files")) return showError("files", message);
  if (/column/.test(message) && about("table") && !$("columns").hidden) return showError("columns", message);
  if (about("config")) return showError("config", message);
  return showError(mentionedKey(message) ?? (about("table") ? "table" : "run"), message);
}

async function inspect() {
  const own = ++inspections;
  clearErrors();
  if (!$("table").files.length) return void ($("columns").hidden = true);
  $("form-found").textContent = "Reading…";
  $("columns").hidden = false;
  try {
    const form = body(["config", "files"], keySettings().filter((setting) => setting.startsWith("file.")));
    form.append("table", $("table").files[0]);
    const found = await send("inspect", form);
    if (own !== inspections) return;
    showConfig((config = found.config));
    showColumns(found, catalogue.quantities, inspect);
  } catch (error) {
    if (own !== inspections) return;
    $("form-found").textContent = "";
    $("columns").hidden = !$("columns").querySelector("tbody tr");
    if (error.status === 422) placeError(error);
    else showError("table", error.message);
  }
}

function filesChanged(id) {
  if (id === "table") {
    forgetCorrections();
    $("columns").querySelector("tbody").replaceChildren();
  }
  if (id === "config") showConfig((config = {}));
  return inspect();
}

/** A .toml is the config, the first other file the table, and the rest are further tables. */
function take(files) {
  const configs = files.filter((file) => /\.toml$/i.test(file.name));
  const tables = files.filter((file) => !configs.includes(file));
  const stem = (file) => file.name.replace(/\.[^.]*$/, "");
  const table = tables.find((file) => configs.some((other) => stem(other) === stem(file))) ?? tables[0];
  if (configs.length) setFiles("config", configs.slice(0, 1)), showConfig((config = {}));
  if (tables.length > 1) setFiles("files", tables.filter((file) => file !== table));
  if (table) setFiles("table", [table]);
  return filesChanged(table ? "table" : "config");
}

function showAnalysis() {
  const { purpose, keys, fields } = analysis();
  $("purpose").textContent = purpose;
  for (const id in UPLOADS) {
    $(`${id}-field`).hidden = !(id in fields);
    $(id).multiple = Boolean(fields[id]);
  }
  arrangeKeys(keys);
}

function clear() {
  $("new").reset();
  showAnalysis();
  showConfig((config = {}));
  filesChanged("table");
}

async function loadSample(sample) {
  clear();
  $("analysis").value = sample.analysis;
  showAnalysis();
  const fetched = async (name) => new File([await (await call(`samples/${sample.folder}/${name}`)).blob()], name);
  await Promise.all(sample.files.map(fetched)).then(take, (error) => showError("table", error.message));
}

function showProgress(stage, share) {
  busy = Boolean(stage);
  $("stage").textContent = stage;
  $("progress").hidden = !busy;
  $("run").ariaDisabled = busy;
  if (share < 1) $("progress").value = share;
  else $("progress").removeAttribute("value");
}

async function analyse(event) {
  event.preventDefault();
  if (busy) return;
  inspections++;
  clearErrors();
  if (analysis().needs_table && !$("table").files.length) {
    return showError("table", "Choose a table, or a sample.").focus();
  }
  showProgress("Sending…", 0);
  try {
    const form = body(Object.keys(UPLOADS).filter((id) => id in analysis().fields), keySettings());
    const path = $("analysis").value.replace(" ", "/");
    const result = await send(path, form, (share) => showProgress(share < 1 ? "Sending…" : "Analysing…", share));
    location.hash = `result/${result.id}`;
  } catch (error) {
    placeError(error).focus();
  } finally {
    showProgress("");
  }
}

export async function buildForm() {
  catalogue = await (await call("catalogue")).json();
  for (const name in catalogue.analyses) $("analysis").add(new Option(name, name));
  for (const [id, [label, hint]] of Object.entries(UPLOADS)) {
    $("uploads").append(field(id, label, element("input", { type: "file", onchange: () => filesChanged(id) }), hint));
  }
  for (const sample of catalogue.samples) {
    $("samples").append(element("button", { type: "button", onclick: () => loadSample(sample) }, sample.title));
  }
  buildKeys(catalogue.keys);
  showAnalysis();
  $("analysis").onchange = showAnalysis;
  $("new").onsubmit = analyse;
  $("new").onchange = (event) => event.target.id.startsWith("file.") && inspect();
  $("clear").onclick = clear;
  document.ondragover = document.ondragleave = document.ondrop = (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    document.body.classList.toggle("dragging", event.type === "dragover");
    if (event.target.type === "file") return; // the browser fills that field
    event.preventDefault();
    if (event.type !== "drop") return;
    location.hash = "new";
    take([...event.dataTransfer.files]);
  };
}
