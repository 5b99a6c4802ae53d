// The table of columns, and the user's corrections to it.
import { $, cell, element } from "./dom.js";

const corrections = new Map(); // by title

export const forgetCorrections = () => corrections.clear();

/** As settings over the config. */
export function columnSettings(config) {
  const quoted = JSON.stringify;
  const settings = [];
  const passed = (config.file?.ignore ?? []).filter((title) => !corrections.has(title));
  for (const [title, { quantity, unit }] of corrections) {
    const withUnit = unit ? `, unit = ${quoted(unit)}` : "";
    const mapped = config.columns?.[quantity]?.name; // its gain, offset and sign must stay
    if (mapped && title.startsWith(mapped)) settings.push(...(unit ? [`columns.${quantity}.unit=${quoted(unit)}`] : []));
    else if (quantity) settings.push(`columns.${quantity}={ name = ${quoted(title)}${withUnit} }`);
    else passed.push(title);
  }
  return corrections.size ? [...settings, `file.ignore=${quoted(passed)}`] : [];
}

function choice(id, label, options, value) {
  const select = element("select", { id, ariaLabel: label });
  for (const [own, text] of options) select.add(new Option(text, own, false, own === value));
  return select;
}

function row(column, index, quantities, onChange) {
  const quantity = [column.quantity, column.shaft].filter(Boolean).join("_");
  const names = Object.keys(quantities).sort().flatMap((name) => {
    const shafts = quantities[name].shafts.map((shaft) => [`${name}_${shaft}`, `${name}, ${shaft}`]);
    return [[name, name], ...shafts].map(([value, text]) => [value, text.replaceAll("_", " ")]);
  });
  const known = quantities[column.quantity]?.units ?? [];
  const units = [...new Set([column.unit ?? "", ...known])].map((unit) => [unit, unit || "(none)"]);
  const what = choice(`quantity-${index}`, `Quantity of ${column.title}`, [["", "(ignored)"], ...names], quantity);
  const unit = choice(`unit-${index}`, `Unit of ${column.title}`, units, column.unit ?? "");
  unit.disabled = !known.length || column.unit === "date or clock";
  const correct = (chosenUnit) => {
    for (const [title, other] of corrections) {
      if (what.value && other.quantity === what.value) corrections.set(title, { quantity: "" });
    }
    corrections.set(column.title, { quantity: what.value, unit: chosenUnit });
    onChange();
  };
  what.onchange = () => correct("");
  unit.onchange = () => correct(unit.value);

  const short = (number) => Number(number.toPrecision(5));
  const siUnit = column.si_unit === "1" ? "" : column.si_unit;
  const range = column.min === null ? "–" : `${short(column.min)} to ${short(column.max)} ${siUnit}`;
  const fault = (column.fault ?? "").replace(`column '${column.title}': `, "");
  return element(
    "tr", {},
    element("th", { scope: "row" }, column.title),
    cell("Quantity", what),
    cell("Unit", unit),
    cell(
      "Range in SI", range, column.gaps ? `, ${column.gaps} gaps` : "",
      element("p", { className: "error" }, fault.replace(/Put one of .*/, "Choose its unit.")),
    ),
  );
}

export function showColumns(found, quantities, onChange) {
  const focused = document.activeElement.id;
  const { format_version, columns, config, ...form } = found;
  $("form-found").textContent = Object.entries(form)
    .map(([name, value]) => `${name.replaceAll("_", " ")}: ${value}`)
    .join(" · ");
  const rows = columns.map((column, index) => row(column, index, quantities, onChange));
  $("columns").querySelector("tbody").replaceChildren(...rows);
  $("columns").hidden = false;
  $(focused)?.focus();
}
