// Stage 2: the question, and the options of the analysis that answers it.
import { call } from "./api.js";
import { control, optionsOf, placeProblems } from "./controls.js";
import { el } from "./dom.js";
import { ModelMap, button, go, heading, messages, steps, waiting } from "./parts.js";
import { change, check, draft, forms, inputs, reset } from "./state.js";

const OF_DIAGRAM = [
  { name: "$diagram", label: "Block diagram", help: "A text file of Series, Parallel and voting blocks.", kind: "file", many: false, group: "" },
  { name: "$data", label: "Component data", help: "A table of failure rates and repair times.", kind: "file", many: true, group: "" },
];

function orderOf(form, values) {
  const options = optionsOf(form.controls, values);
  if (!form.takes_diagram) return { analysis: form.name, ...inputs(options) };
  return values.$diagram && { analysis: form.name, model: values.$diagram.id, data: (values.$data ?? []).map(({ id }) => id), options };
}

// Lets one option at a time take its values from clicks on the map, and marks what all of them hold.
function picking(map, form, values) {
  let active = null;
  function stop() {
    active?.setAttribute("aria-pressed", false);
    active = null;
    map.pickWith(null);
  }
  function start(option, picked, pressed) {
    const again = pressed === active, only = ["node", "link"].includes(option.pick) ? option.pick : null;
    stop();
    if (again) return;
    (active = pressed).setAttribute("aria-pressed", true);
    map.canvas.scrollIntoView({ block: "nearest" });
    map.pickWith((target, point) => {
      if (option.pick === "point") picked(point.map((value) => Number(value.toPrecision(8))).join(","));
      else if (target) picked(only ? map.ids[only][target.index] : map.label(target));
      if (!option.many) stop();
    }, only);
  }
  function mark() {
    const texts = form.controls.filter(({ pick }) => pick).flatMap(({ name, pick }) => [values[name] ?? []].flat().map((text) => [text, pick]));
    const found = texts.map(([text, pick]) => map.find(text, { point: "node", node: "node", link: "link" }[pick]));
    const points = texts.filter(([, pick], i) => pick === "point" && !found[i]).map(([text]) => text.split(",").map(Number));
    map.pin(found.filter(Boolean), points.filter((point) => point.length === 2 && point.every(Number.isFinite)));
  }
  stop();
  return { start, mark };
}

function formOf(form, page, map, run) {
  const values = (draft.values[form.name] ??= {}), picker = map && !form.takes_diagram && picking(map, form, values);
  const command = el("code"), faults = el("div"), root = el("div", { class: "side" });
  let latest = 0, started = false;
  async function validate() {
    const order = orderOf(form, values), turn = ++latest;
    const outcome = await (order ? call("POST", "command", order) : Promise.resolve("")).catch((refusal) => refusal);
    if (turn !== latest || !root.isConnected || started) return;
    command.textContent = outcome.problems || !order ? "…" : outcome;
    faults.replaceChildren(messages("errors", "Please correct", placeProblems(root, outcome.problems ?? [])));
    run.disabled = !order || Boolean(outcome.problems);
  }
  function changed() {
    if (picker) picker.mark();
    return Promise.all([change({}), validate()]);
  }
  const groups = Map.groupBy([...(form.takes_diagram ? OF_DIAGRAM : []), ...form.controls], ({ group }) => group);
  const fields = (options = []) => el("div", { class: "fields" }, ...options.map((option) => control(option, values, { units: page?.units, changed, pick: picker?.start })));
  const example = button("Use the example waterworks", async () => {
    [values.$diagram, ...values.$data] = await call("POST", "examples?diagram=true");
    await change({});
    go("options");
  });
  root.append(
    el("div", { class: "card padded" }, el("h2", {}, form.question), el("p", { class: "about" }, form.about, " ", form.takes_diagram ? example : ""), fields(groups.get("")),
      ...[...groups].filter(([group]) => group).map(([group, options]) =>
        el("details", { open: options.some(({ name }) => name in values) ? "" : null }, el("summary", {}, group), fields(options)))),
    faults,
    el("div", { class: "card command" }, el("span", {}, "From a terminal"), command, button("Copy", () => navigator.clipboard?.writeText(command.textContent))));
  run.disabled = true;
  run.onclick = () => {
    run.disabled = started = true;
    return call("POST", "runs", orderOf(form, values)).then(({ id }) => go(`run/${id}`), (refusal) => ((run.disabled = started = false), Promise.reject(refusal)));
  };
  queueMicrotask(changed);
  return root;
}

export async function showOptions(screen) {
  screen.append(steps(1), heading("What would you like to know?", "Choose a question. Most need no options."));
  const pause = screen.appendChild(waiting("Reading the files…")), { page } = await check();
  pause.remove();
  const usable = forms.filter((form) => page || form.takes_diagram), run = button("Run", null, "primary");
  const host = el("div", { class: "sticky" }), split = el("div", { class: "split even" }, el("div"), host);
  const map = page && new ModelMap(host, page, ""), first = usable.find(({ name }) => name === draft.analysis) ?? usable[0];
  function choose(form) {
    draft.analysis = form.name;
    host.hidden = !map || form.takes_diagram;
    split.firstChild.replaceWith(formOf(form, page, map, run));
  }
  const questions = el("div", { class: "questions", role: "radiogroup", "aria-label": "Question" }, ...forms.map((form) =>
    el("label", { title: usable.includes(form) ? form.about : "This needs a model" },
      el("input", { type: "radio", name: "question", value: form.name, checked: form === first ? "" : null, disabled: usable.includes(form) ? null : "", onchange: () => choose(form) }),
      el("span", {}, form.question))));
  screen.append(questions, split, el("div", { class: "actions foot" }, button("Back", () => go("files")), button("Reset", () => reset().then(() => go("files"))), run));
  choose(first);
}
