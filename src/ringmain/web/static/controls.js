// The fields of a form, one for each option of an analysis.
//
// An `option` is a `Control` of `records.py`. `values` holds what the user has entered, by the
// option's name: a flag, a text, a stored file, or a list of those. A default is not stored.
import { upload } from "./api.js";
import { el, presentIf } from "./dom.js";
import { button, chip, filePicker } from "./widgets.js";

/** Rewords a text that was written for the command line, so that a flag reads as its field. */
export function plainHelp(text) {
  return text
    .replace(/; repeat for several/, "")
    .replace(/--([a-z][a-z-]*)/g, (_match, flag) => quotedLabel(flag))
    .replaceAll("`", "");
}

/** Returns the options that the user has given, as the server takes them: a file as its `id`. */
export function givenOptions(options, values) {
  const forServer = (value) => value?.id ?? value;
  const given = {};
  for (const { name, many } of options) {
    const value = values[name];
    const isEmpty = value === undefined || value.length === 0;
    if (!isEmpty) given[name] = many ? value.map(forServer) : forServer(value);
  }
  return given;
}

/**
 * Returns the fields of some options, which edit `values` in place. The `settings` are:
 * - `units`: the model's unit for each dimension, if there is a model;
 * - `onChange`: called after every edit;
 * - `picker`: the `MapPicker`, if there is a map.
 */
export function formFields(options, values, settings) {
  const fields = options.map((option) => new Field(option, values, settings).element);
  return el("div", { class: "fields" }, ...fields);
}

/** Puts each problem that names an option under its field in `root`, and returns the others. */
export function placeProblems(root, problems) {
  const unplaced = new Set(problems);
  for (const field of root.querySelectorAll(".field")) {
    const prefix = `${field.dataset.name}: `;
    const problem = problems.find((text) => text.startsWith(prefix));
    field.querySelector(".fault").textContent = problem ? problem.slice(prefix.length) : "";
    field.querySelector("input, select")?.setAttribute("aria-invalid", Boolean(problem));
    if (problem) {
      unplaced.delete(problem);
      field.closest("details")?.setAttribute("open", "");
    }
  }
  return [...unplaced];
}

// Turns "min-pressure" into “Min pressure”.
function quotedLabel(flag) {
  const words = flag.replaceAll("-", " ");
  return `“${words[0].toUpperCase()}${words.slice(1)}”`;
}

// One option's label, input, help and place for a fault. Lists and files are shown as chips.
class Field {
  constructor(option, values, { units, onChange, picker }) {
    this.option = option;
    this.values = values;
    this.onChange = onChange;
    this.unit = units?.[option.dimension];
    this.id = `option-${option.name}`;
    this.inputAttributes = { id: this.id, "aria-describedby": `${this.id}-help` };
    this.chips = el("div", { class: "chips" });
    this.input = this.makeInput();

    const label = el("label", { for: this.id }, option.label);
    if (this.unit) label.append(el("small", {}, ` ${this.unit}`));

    this.element = el("div", { class: `field ${option.kind}`, "data-name": option.name });
    if (option.kind === "flag") {
      this.element.append(this.input, label);
    } else {
      const entry = el("div", { class: "entry" }, this.input);
      if (option.pick && picker) entry.append(this.pickButton(picker));
      this.element.append(label, entry, this.chips);
    }
    this.element.append(
      el("p", { id: `${this.id}-help`, class: "help" }, plainHelp(option.help)),
      el("p", { class: "fault", role: "status" }),
    );
    this.showChips();
  }

  // What the user has entered, or undefined.
  get value() {
    return this.values[this.option.name];
  }

  // The same as a list, whether or not the option takes many.
  get items() {
    if (!this.value) return [];
    return this.option.many ? this.value : [this.value];
  }

  store(value) {
    if (value === undefined || value === this.option.default) {
      delete this.values[this.option.name];
    } else {
      this.values[this.option.name] = value;
    }
    this.showChips();
    this.onChange();
  }

  remove(item) {
    const others = this.items.filter((other) => other !== item);
    this.store(this.option.many ? others : undefined);
  }

  showChips() {
    if (!this.option.many && this.option.kind !== "file") return;
    const chips = this.items.map((item) => chip(item.name ?? item, () => this.remove(item)));
    this.chips.replaceChildren(...chips);
  }

  makeInput() {
    const { kind, many } = this.option;
    if (kind === "flag") return this.checkbox();
    if (kind === "choice") return this.menu();
    if (kind === "file") return this.fileInput();
    return many ? this.listInput() : this.textInput();
  }

  checkbox() {
    const checked = presentIf(this.value ?? this.option.default);
    const input = el("input", { ...this.inputAttributes, type: "checkbox", checked });
    input.addEventListener("change", () => this.store(input.checked));
    return input;
  }

  menu() {
    const select = el("select", this.inputAttributes);
    if (!this.option.default) select.append(el("option", { value: "" }, "None"));
    const current = this.value ?? this.option.default;
    for (const choice of this.option.choices) {
      const selected = presentIf(choice === current);
      select.append(el("option", { value: choice, selected }, choice));
    }
    select.addEventListener("change", () => this.store(select.value));
    return select;
  }

  fileInput() {
    const { many } = this.option;
    const onFiles = async (files) => {
      const stored = await Promise.all(files.map(upload));
      this.store(many ? [...this.items, ...stored] : stored[0]);
    };
    const picker = filePicker("Choose a file", onFiles, { multiple: many });
    picker.querySelector("button").id = this.id;
    return picker;
  }

  listInput() {
    const input = el("input", { ...this.inputAttributes, placeholder: "Type and press Enter" });
    const addTyped = () => {
      const text = input.value.trim();
      if (!text) return;
      const distinct = new Set([...this.items, text]);
      this.store([...distinct]);
      input.value = "";
    };
    input.addEventListener("change", addTyped);
    input.addEventListener("keydown", (event) => {
      if (event.key === "Enter") addTyped();
    });
    return input;
  }

  textInput() {
    const input = el("input", {
      ...this.inputAttributes,
      value: this.value ?? "",
      placeholder: this.option.default,
    });
    // A bare number is kept with its unit, so that it means the same for another model.
    const typed = () => {
      const text = input.value.trim();
      const isBareNumber = /^-?[0-9.]+$/.test(text);
      return isBareNumber && this.unit ? text + this.unit : text;
    };
    input.addEventListener("input", () => {
      const text = typed();
      this.store(text === "" ? undefined : text);
    });
    input.addEventListener("change", () => {
      input.value = typed();
    });
    return input;
  }

  pickButton(picker) {
    const label = `Pick ${this.option.label} on the map`;
    const onclick = () => picker.toggle(this.option, element, (text) => this.takePicked(text));
    const element = button("Pick on map", onclick, "", {
      "aria-pressed": false,
      "aria-label": label,
    });
    return element;
  }

  // In a list, a second click on the same asset takes it out again.
  takePicked(text) {
    if (!this.option.many) {
      this.input.value = text;
      this.store(text);
    } else if (this.items.includes(text)) {
      this.remove(text);
    } else {
      this.store([...this.items, text]);
    }
  }
}
