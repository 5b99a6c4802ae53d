// The config's keys as a form.
import { $, element, field, showError } from "./dom.js";

const controls = new Map(); // by key

export function buildKeys(keys) {
  for (const [name, { description, example, choices }] of Object.entries(keys)) {
    const control = choices.length
      ? element("select", {}, ...["", ...choices].map((choice) => new Option(choice, choice)))
      : element("input", { type: "text", spellcheck: false, autocomplete: "off" });
    const label = name.replaceAll(".", ": ").replaceAll("_", " ");
    const hint = choices.length ? `${description}.` : `${description}. Example: ${example}`;
    controls.set(name, { control, box: field(name, label[0].toUpperCase() + label.slice(1), control, hint) });
  }
}

export function arrangeKeys(main) {
  $("main-keys").replaceChildren(...main.map((name) => controls.get(name).box));
  const sections = new Map();
  for (const [name, { box }] of controls) {
    const section = name.split(".")[0];
    if (!main.includes(name)) sections.set(section, [...(sections.get(section) ?? []), box]);
  }
  $("other-keys").replaceChildren(
    ...[...sections].map(([section, boxes]) =>
      element("details", {}, element("summary", {}, section.replaceAll("_", " ")), element("div", { className: "grid" }, ...boxes)),
    ),
  );
}

export function showConfig(config) {
  for (const [name, { control }] of controls) {
    const value = name.split(".").reduce((section, part) => section?.[part], config) ?? "";
    const text = typeof value === "string" ? value : JSON.stringify(value);
    if (control.options) control.options[0].text = text && `(${text})`;
    else control.placeholder = text;
  }
}

export function keySettings() {
  return [...controls].flatMap(([name, { control }]) => {
    const value = control.value.trim();
    return value ? [`${name}=${name === "title" ? JSON.stringify(value) : value}`] : [];
  });
}

/** Puts each line that is about one key beside it, and returns those fields. */
export function placeAtKeys(message) {
  return message.split("\n").flatMap((line, number) => {
    const own = number ? line.trim() : line.replace(/^.*?: /, "");
    const [, name, rest] = own.match(/^([\w.]+)(.*)/) ?? [];
    if (!controls.has(name)) return [];
    if (rest.startsWith("  ")) return [showError(name, "This is needed.")];
    if (!/^( = |: )/.test(rest)) return [];
    return [showError(name, rest.replace(/^ = /, "").replace(/^: /, "").replace(/ Example: .*/, ""))];
  });
}

/** The first key that a message mentions. */
export const mentionedKey = (message) => message.match(/\w+(\.\w+)+/g)?.find((name) => controls.has(name));
