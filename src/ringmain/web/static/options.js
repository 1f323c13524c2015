// Stage 2: the question, and the options of the analysis that answers it.
import { call } from "./api.js";
import { formFields, givenOptions, placeProblems } from "./controls.js";
import { el, presentIf } from "./dom.js";
import { MapPicker } from "./map-picker.js";
import { ModelMap } from "./model-map.js";
import { checkFiles, draft, draftInputs, formValues, forms, saveDraft } from "./state.js";
import {
  button,
  commandCard,
  footer,
  goTo,
  heading,
  messageBox,
  resetButton,
  spinner,
  stageList,
} from "./widgets.js";

const MAIN_GROUP = "";

// An analysis of a block diagram takes its files here, and not from the first stage.
const DIAGRAM_FILES = [
  {
    name: "$diagram",
    label: "Block diagram",
    help: "A text file of Series, Parallel and voting blocks.",
    kind: "file",
    many: false,
    group: MAIN_GROUP,
  },
  {
    name: "$data",
    label: "Component data",
    help: "A table of failure rates and repair times.",
    kind: "file",
    many: true,
    group: MAIN_GROUP,
  },
];

/** Draws the screen: the questions, the form of the chosen one, and the map. */
export async function showOptions(screen) {
  const waiting = spinner("Reading the files…");
  screen.append(
    stageList("Options"),
    heading("What would you like to know?", "Choose a question. Most need no options."),
    waiting,
  );
  const { page } = await checkFiles();
  waiting.remove();

  const runButton = button("Run", null, "primary");
  const mapArea = el("div", { class: "sticky" });
  const map = page ? new ModelMap(mapArea, page) : null;
  const split = el("div", { class: "split even" }, el("div"), mapArea);

  function choose(form) {
    draft.analysis = form.name;
    const formMap = form.takes_diagram ? null : map;
    mapArea.hidden = !formMap;
    const panel = new OptionsPanel(form, page?.units, formMap, runButton);
    split.firstChild.replaceWith(panel.element);
  }

  const usableForms = forms.filter((form) => page || form.takes_diagram);
  const firstForm = usableForms.find((form) => form.name === draft.analysis) ?? usableForms[0];
  const backButton = button("Back", () => goTo("files"));
  screen.append(
    questionList(usableForms, firstForm, choose),
    split,
    footer(backButton, resetButton(), runButton),
  );
  choose(firstForm);
}

function questionList(usableForms, chosenForm, onChoose) {
  const list = el("div", { class: "questions", role: "radiogroup", "aria-label": "Question" });
  for (const form of forms) {
    const isUsable = usableForms.includes(form);
    const radio = el("input", {
      type: "radio",
      name: "question",
      value: form.name,
      checked: presentIf(form === chosenForm),
      disabled: presentIf(!isUsable),
      onchange: () => onChoose(form),
    });
    const title = isUsable ? form.about : "This needs a model";
    list.append(el("label", { title }, radio, el("span", {}, form.question)));
  }
  return list;
}

// The form of one analysis, with its faults and its command line. The server checks every edit,
// and the screen's Run button works only while the options are good.
class OptionsPanel {
  constructor(form, units, map, runButton) {
    this.form = form;
    this.units = units;
    this.values = formValues(form.name);
    this.picker = map ? new MapPicker(map, form.controls, this.values) : null;
    this.latestCheck = 0; // counts the checks, so that a late answer to an old one is ignored
    this.isStarting = false;

    this.runButton = runButton;
    runButton.disabled = true;
    runButton.onclick = () => this.startRun(); // in place of the previous form's

    this.faults = el("div");
    this.command = el("code");
    const copy = () => navigator.clipboard?.writeText(this.command.textContent);
    this.element = el(
      "div",
      { class: "side" },
      this.formCard(),
      this.faults,
      commandCard(this.command, button("Copy", copy)),
    );
    queueMicrotask(() => this.afterEdit()); // by then the element is in the page
  }

  formCard() {
    const { form, values } = this;
    const about = el("p", { class: "about" }, form.about, " ");
    let options = form.controls;
    if (form.takes_diagram) {
      about.append(button("Use the example waterworks", () => this.useExampleDiagram()));
      options = [...DIAGRAM_FILES, ...options];
    }

    const settings = { units: this.units, onChange: () => this.afterEdit(), picker: this.picker };
    const groups = Map.groupBy(options, (option) => option.group);
    const mainFields = formFields(groups.get(MAIN_GROUP) ?? [], values, settings);
    const card = el(
      "div",
      { class: "card padded" },
      el("h2", {}, form.question),
      about,
      mainFields,
    );
    for (const [title, group] of groups) {
      if (title === MAIN_GROUP) continue;
      const hasValues = group.some((option) => option.name in values);
      const fields = formFields(group, values, settings);
      card.append(el("details", { open: presentIf(hasValues) }, el("summary", {}, title), fields));
    }
    return card;
  }

  // Returns the `Order` of `records.py`, or null while a diagram is still needed.
  order() {
    const { form, values } = this;
    const options = givenOptions(form.controls, values);
    if (!form.takes_diagram) return { analysis: form.name, ...draftInputs(options) };
    if (!values.$diagram) return null;
    const data = (values.$data ?? []).map((file) => file.id);
    return { analysis: form.name, model: values.$diagram.id, data, options };
  }

  afterEdit() {
    this.picker?.showPins();
    return Promise.all([saveDraft(), this.checkOptions()]);
  }

  async checkOptions() {
    this.latestCheck += 1;
    const thisCheck = this.latestCheck;
    const { command, problems = [] } = await requestCommand(this.order());
    if (thisCheck !== this.latestCheck || !this.element.isConnected || this.isStarting) return;

    this.command.textContent = command ?? "…";
    const otherProblems = placeProblems(this.element, problems);
    this.faults.replaceChildren(messageBox("errors", "Please correct", otherProblems));
    this.runButton.disabled = !command;
  }

  async startRun() {
    this.isStarting = true;
    this.runButton.disabled = true;
    try {
      const run = await call("POST", "runs", this.order());
      goTo(`run/${run.id}`);
    } catch (refusal) {
      this.isStarting = false;
      this.runButton.disabled = false;
      throw refusal;
    }
  }

  async useExampleDiagram() {
    const [diagram, ...data] = await call("POST", "examples?diagram=true");
    this.values.$diagram = diagram;
    this.values.$data = data;
    await saveDraft();
    goTo("options");
  }
}

// Has the server check an order. The outcome has its `command` line or its `problems`, and neither
// if there is no order.
async function requestCommand(order) {
  if (!order) return {};
  try {
    return { command: await call("POST", "command", order) };
  } catch (refusal) {
    return { problems: refusal.problems };
  }
}
