export const $ = (id) => document.getElementById(id);

/** Strings among the children become text, never markup. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A table cell that keeps its heading on a narrow screen. */
export function cell(label, ...children) {
  const node = element("td", {}, ...children);
  node.dataset.label = label;
  return node;
}

/** A control with its label, hint and place for an error. */
export function field(id, label, control, hint) {
  control.id = id;
  control.setAttribute("aria-describedby", `${id}-error ${id}-hint`);
  return element(
    "div", { id: `${id}-field` },
    element("label", { htmlFor: id }, label),
    control,
    element("p", { className: "error", id: `${id}-error` }),
    element("p", { className: "hint", id: `${id}-hint` }, hint),
  );
}

/** Returns what should get the focus. */
export function showError(id, message) {
  const place = $(`${id}-error`);
  place.textContent = [place.textContent, message].filter(Boolean).join("\n");
  for (let node = place; (node = node.parentElement.closest("details")); ) node.open = true;
  const control = $(id)?.matches("input, select") ? $(id) : null;
  control?.setAttribute("aria-invalid", "true");
  return control ?? place;
}

export function clearErrors() {
  for (const place of document.querySelectorAll(".error[id]")) place.textContent = "";
  for (const control of document.querySelectorAll("[aria-invalid]")) control.removeAttribute("aria-invalid");
}
