// Stage 1: the model and its data, and what was read from them.
import { call, send, upload } from "./api.js";
import { el } from "./dom.js";
import { ModelMap } from "./model-map.js";
import { checkFiles, draft, draftInputs, saveDraft } from "./state.js";
import {
  button,
  filePicker,
  footer,
  goTo,
  heading,
  messageBox,
  resetButton,
  spinner,
  stageList,
} from "./widgets.js";

const MODEL_SUFFIX = /\.inp$/i;
const TABLE_SUFFIX = /\.(xls[xm]?|ods|[ct]sv)$/i;
const MODEL_SECTION = /^\W*\[(TITLE|JUNCTIONS|PIPES)\]/im;
const BYTES_TO_INSPECT = 200000;

/** Draws the screen: a welcome, or else the draft's files with the outcome of checking them. */
export async function showFiles(screen) {
  const nextButton = button("Next", () => goTo("options"), "primary", { disabled: "" });
  const actions = footer(resetButton(), nextButton);
  screen.append(
    stageList("Files"),
    heading("Your network", "Ringmain reads the files as they are, and tells you what it found."),
  );
  if (!draft.model && draft.data.length === 0) {
    screen.append(welcome(), actions);
    return;
  }

  const templateButton = button("Download the data template", downloadTemplate, "", {
    disabled: "",
  });
  const findings = el("div");
  if (draft.model) {
    findings.append(spinner("Reading the files…"));
  } else {
    findings.append(messageBox("notices", "A model is needed", ["Add an EPANET .inp file."]));
  }
  const side = el("div", { class: "side" }, filesCard(templateButton), findings);
  const mapArea = el("div");
  screen.append(el("div", { class: "split" }, side, mapArea), actions);

  const { page, problems } = await checkFiles();
  if (problems) {
    const count = problems.length;
    const title = count > 1 ? `${count} faults to correct` : "One fault to correct";
    findings.replaceChildren();
    mapArea.append(messageBox("errors", title, problems));
  } else if (page) {
    findings.replaceChildren(
      messageBox("notices", "Notices", page.notices),
      messageBox("read", "What was read", page.findings),
    );
    nextButton.disabled = false;
    templateButton.disabled = false;
    new ModelMap(mapArea, page);
  }
}

/**
 * Uploads files into the draft, and shows this screen. A model replaces the draft's model, and a
 * data file replaces any of the same name.
 */
export async function addFiles(files) {
  for (const file of files) {
    const stored = await upload(file);
    if (await isModel(file)) {
      await replaceModel(stored);
    } else {
      const others = draft.data.filter((other) => other.name !== stored.name);
      await saveDraft({ data: [...others, stored] });
    }
  }
  goTo("files");
}

async function isModel(file) {
  if (MODEL_SUFFIX.test(file.name)) return true;
  if (TABLE_SUFFIX.test(file.name)) return false;
  const start = await file.slice(0, BYTES_TO_INSPECT).text();
  const withoutZeros = start.replaceAll("\0", ""); // UTF-16 has one beside each letter
  return MODEL_SECTION.test(withoutZeros);
}

// The example's data and options do not fit another model, so they go with it.
function replaceModel(model) {
  const example = draft.values.$example;
  if (!example) return saveDraft({ model });
  const data = draft.data.filter((file) => file.id !== example.data);
  return saveDraft({ model, data, values: {} });
}

async function useExample() {
  const [model, ...data] = await call("POST", "examples");
  const values = { $example: { data: data[0].id } };
  await saveAndRedraw({ model, data, encoding: "", crs: "", values });
}

async function saveAndRedraw(changes) {
  await saveDraft(changes);
  goTo("files");
}

async function downloadTemplate({ target: pressedButton }) {
  const { model, data, options } = draftInputs();
  const query = new URLSearchParams({ model, ...options });
  for (const id of data) {
    query.append("data", id);
  }

  const label = pressedButton.textContent;
  pressedButton.disabled = true;
  pressedButton.textContent = "Preparing the template…";
  try {
    const response = await send("GET", `template?${query}`);
    const href = URL.createObjectURL(await response.blob());
    const stem = draft.model.name.replace(/\.[^.]*$/, "");
    el("a", { href, download: `${stem}.xlsx` }).click();
  } finally {
    pressedButton.disabled = false;
    pressedButton.textContent = label;
  }
}

function welcome() {
  const picker = filePicker("Choose files", addFiles, { multiple: true, className: "primary" });
  const advice =
    "Add a workbook, CSV files or GIS layers of asset data if you have them. " +
    "Nothing leaves this machine.";
  return el(
    "div",
    { class: "drop" },
    el("h2", {}, "Drop an EPANET model here"),
    el("p", {}, advice),
    el("div", { class: "actions" }, picker, button("Use the example town", useExample)),
    el("p", {}, el("a", { href: "#options" }, "I have a block diagram instead")),
  );
}

function filesCard(templateButton) {
  const list = el("ul", { class: "files" });
  if (draft.model) {
    list.append(fileRow("Model", draft.model, () => saveAndRedraw({ model: null })));
  }
  for (const file of draft.data) {
    const others = draft.data.filter((other) => other !== file);
    list.append(fileRow("Data", file, () => saveAndRedraw({ data: others })));
  }
  const picker = filePicker("Add or replace files", addFiles, { multiple: true });
  return el(
    "div",
    { class: "card padded" },
    list,
    el("div", { class: "actions" }, picker, templateButton),
    draftSetting("encoding", "Text encoding", "Detected"),
    draftSetting("crs", "Reference system", "Such as EPSG:27700"),
  );
}

function fileRow(role, file, onRemove) {
  return el(
    "li",
    {},
    el("span", { class: "tag" }, role),
    el("b", {}, file.name),
    el("small", {}, formatFileSize(file.size)),
    button("×", onRemove, "quiet", { "aria-label": `Remove ${file.name}` }),
  );
}

function formatFileSize(bytes) {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return `${(bytes / 1e6).toFixed(1)} MB`;
}

// A text box for one field of the draft.
function draftSetting(name, label, placeholder) {
  const input = el("input", { id: name, value: draft[name], placeholder, size: 16 });
  input.addEventListener("change", () => saveAndRedraw({ [name]: input.value.trim() }));
  return el("p", { class: "inline" }, el("label", { for: name }, label), input);
}
