// Stage 1: the model and its data, and what was read from them.
import { call, send, upload } from "./api.js";
import { el } from "./dom.js";
import { ModelMap, button, filePicker, go, heading, messages, steps, waiting } from "./parts.js";
import { change, check, draft, inputs, reset } from "./state.js";

async function isModel(file) {
  const start = (await file.slice(0, 200000).text()).replaceAll("\0", "");
  return /\.inp$/i.test(file.name) || (!/\.(xls[xm]?|ods|[ct]sv)$/i.test(file.name) && /^\W*\[(TITLE|JUNCTIONS|PIPES)\]/im.test(start));
}

export async function addFiles(files) {
  for (const file of files) {
    const stored = await upload(file), others = draft.data.filter(({ name }) => name !== stored.name);
    if (!(await isModel(file))) await change({ data: [...others, stored] });
    else if (!draft.values.$example) await change({ model: stored });
    else await change({ model: stored, data: draft.data.filter(({ id }) => id !== draft.values.$example.data), values: {} });
  }
  go("files");
}

async function useExample() {
  const [model, ...data] = await call("POST", "examples");
  await change({ model, data, encoding: "", crs: "", values: { $example: { data: data[0].id } } });
  go("files");
}

async function downloadTemplate({ target }) {
  const { model, data, options } = inputs(), query = new URLSearchParams([["model", model], ...data.map((id) => ["data", id]), ...Object.entries(options)]);
  const label = target.textContent;
  Object.assign(target, { disabled: true, textContent: "Preparing the template…" });
  try {
    const href = URL.createObjectURL(await (await send("GET", `template?${query}`)).blob());
    el("a", { href, download: `${draft.model.name.replace(/\.[^.]*$/, "")}.xlsx` }).click();
  } finally {
    Object.assign(target, { disabled: false, textContent: label });
  }
}

function fileRow(role, { name, size }, without) {
  const shown = size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
  return el("li", {}, el("span", { class: "tag" }, role), el("b", {}, name), el("small", {}, shown),
    button("×", () => change(without).then(() => go("files")), "quiet", { "aria-label": `Remove ${name}` }));
}

function setting(id, label, placeholder) {
  const onchange = ({ target }) => change({ [id]: target.value.trim() }).then(() => go("files"));
  return el("p", { class: "inline" }, el("label", { for: id }, label), el("input", { id, value: draft[id], placeholder, size: 16, onchange }));
}

function welcome() {
  return el("div", { class: "drop" },
    el("h2", {}, "Drop an EPANET model here"),
    el("p", {}, "Add a workbook, CSV files or GIS layers of asset data if you have them. Nothing leaves this machine."),
    el("div", { class: "actions" }, filePicker("Choose files", true, addFiles, "primary"), button("Use the example town", useExample)),
    el("p", {}, el("a", { href: "#options" }, "I have a block diagram instead")));
}

export async function showFiles(screen) {
  const next = button("Next", () => go("options"), "primary", { disabled: "" });
  const actions = el("div", { class: "actions foot" }, button("Reset", () => reset().then(() => go("files"))), next);
  screen.append(steps(0), heading("Your network", "Ringmain reads the files as they are, and tells you what it found."));
  if (!draft.model && !draft.data.length) return screen.append(welcome(), actions);

  const found = el("div", {}, draft.model ? waiting("Reading the files…") : messages("notices", "A model is needed", ["Add an EPANET .inp file."]));
  const template = button("Download the data template", downloadTemplate, "", { disabled: "" }), map = el("div");
  const list = el("ul", { class: "files" }, draft.model ? fileRow("Model", draft.model, { model: null }) : "",
    ...draft.data.map((file) => fileRow("Data", file, { data: draft.data.filter((other) => other !== file) })));
  const card = el("div", { class: "card padded" }, list, el("div", { class: "actions" }, filePicker("Add or replace files", true, addFiles), template),
    setting("encoding", "Text encoding", "Detected"), setting("crs", "Reference system", "Such as EPSG:27700"));
  screen.append(el("div", { class: "split" }, el("div", { class: "side" }, card, found), map), actions);

  const { page, problems } = await check();
  if (problems) {
    found.replaceChildren();
    map.append(messages("errors", problems.length > 1 ? `${problems.length} faults to correct` : "One fault to correct", problems));
  } else if (page) {
    found.replaceChildren(messages("notices", "Notices", page.notices), messages("read", "What was read", page.findings));
    next.disabled = template.disabled = false;
    new ModelMap(map, page, "");
  }
}
