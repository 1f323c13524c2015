// One control for each option of an analysis. A value is a flag, a text, a stored file, or a list of those.
import { upload } from "./api.js";
import { el } from "./dom.js";
import { button, chip, filePicker } from "./parts.js";

// Help is written for the command line. Flags are named here as their controls are.
export function plainHelp(text) {
  return text.replace(/; repeat for several/, "").replace(/--([a-z][a-z-]*)/g, (_, flag) => `“${flag[0].toUpperCase()}${flag.slice(1).replaceAll("-", " ")}”`).replaceAll("`", "");
}

export function optionsOf(controls, values) {
  const plain = (value) => value?.id ?? value;
  const given = controls.filter(({ name }) => ![undefined, ""].includes(values[name]) && values[name].length !== 0);
  return Object.fromEntries(given.map(({ name, many }) => [name, many ? values[name].map(plain) : plain(values[name])]));
}

// `changed` is called after every edit. `pick` starts picking on the map, if there is one.
export function control(option, values, { units, changed, pick }) {
  const { name, kind, many } = option, id = `option-${name}`, about = { id, "aria-describedby": `${id}-help` }, chips = el("div", { class: "chips" });
  const listed = () => (many ? values[name] ?? [] : [values[name]].filter(Boolean));
  function set(value) {
    if (value === option.default || value === undefined) delete values[name];
    else values[name] = value;
    showChips();
    changed();
  }
  function showChips() {
    if (many || kind === "file") chips.replaceChildren(...listed().map((one) => chip(one.name ?? one, () => set(many ? listed().filter((other) => other !== one) : undefined))));
  }
  let input;
  if (kind === "flag") {
    input = el("input", { ...about, type: "checkbox", checked: (values[name] ?? option.default) ? "" : null, onchange: () => set(input.checked) });
  } else if (kind === "choice") {
    input = el("select", { ...about, onchange: () => set(input.value) }, ...(option.default ? [] : [el("option", { value: "" }, "None")]),
      ...option.choices.map((choice) => el("option", { value: choice, selected: choice === (values[name] ?? option.default) ? "" : null }, choice)));
  } else if (kind === "file") {
    input = filePicker("Choose a file", many, async (files) => {
      const stored = await Promise.all(files.map(upload));
      set(many ? [...listed(), ...stored] : stored[0]);
    });
    input.firstChild.id = id;
  } else if (many) {
    const add = () => input.value.trim() && (set([...new Set([...listed(), input.value.trim()])]), (input.value = ""));
    input = el("input", { ...about, placeholder: "Type and press Enter", onchange: add, onkeydown: (event) => event.key === "Enter" && add() });
  } else {
    // A bare number is kept with its unit, so that it means the same for another model.
    const typed = () => input.value.trim().replace(/^-?[0-9.]+$/, (number) => number + (unit ?? ""));
    input = el("input", { ...about, value: values[name] ?? "", placeholder: option.default, oninput: () => set(typed() || undefined), onchange: () => (input.value = typed()) });
  }
  function picked(text) {
    if (many) return set(listed().includes(text) ? listed().filter((other) => other !== text) : [...listed(), text]);
    set((input.value = text));
  }
  const picker = option.pick && pick ? button("Pick on map", () => pick(option, picked, picker), "", { "aria-pressed": false, "aria-label": `Pick ${option.label} on the map` }) : "";
  const unit = units?.[option.dimension], label = el("label", { for: id }, option.label, unit ? el("small", {}, ` ${unit}`) : "");
  showChips();
  return el("div", { class: `field ${kind}`, "data-name": name }, ...(kind === "flag" ? [input, label] : [label, el("div", { class: "entry" }, input, picker), chips]),
    el("p", { id: `${id}-help`, class: "help" }, plainHelp(option.help)), el("p", { class: "fault", role: "status" }));
}

// Put each problem that names an option under its control, and return the others.
export function placeProblems(root, problems) {
  const left = new Set(problems);
  for (const field of root.querySelectorAll(".field")) {
    const own = problems.find((text) => text.startsWith(`${field.dataset.name}: `));
    field.querySelector(".fault").textContent = own?.slice(field.dataset.name.length + 2) ?? "";
    field.querySelector("input, select")?.setAttribute("aria-invalid", Boolean(own));
    if (left.delete(own)) field.closest("details")?.setAttribute("open", "");
  }
  return [...left];
}
