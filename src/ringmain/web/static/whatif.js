// Fail assets on the map, and see at once who loses water.
import { call } from "./api.js";
import { control, optionsOf, placeProblems } from "./controls.js";
import { choices, el } from "./dom.js";
import { ModelMap, button, chip, heading, messages, waiting } from "./parts.js";
import { change, check, draft, forms, inputs } from "./state.js";

function figure(label, value) {
  return el("div", {}, el("dt", {}, label), el("dd", {}, el("b", {}, value)));
}

function describe(answer, isolate, any) {
  if (!answer.solved) return [messages("errors", "This state could not be solved", ["It has no figures."])];
  const { text, valves_to_close: valves } = answer, count = (n) => n.toLocaleString("en-US");
  const section = (title, ...content) => el("div", { class: "card padded" }, el("h2", {}, title), ...content);
  const hint = isolate ? "" : el("p", { class: "help" }, "Closing them takes out whole segments. Choose “Valve segments” to see that.");
  return [
    el("dl", { class: "figures" }, figure("Demand served", text.served), figure("Shortfall", text.shortfall),
      figure("Nodes cut off", count(answer.nodes_cut_off)), figure("At low pressure", count(answer.nodes_low_pressure))),
    el("p", { class: "help" }, text.basis),
    messages("errors", "Critical customers affected", answer.critical_customers),
    !any ? "" : section(`Valves to close: ${valves.length}`, ...(valves.length ? [el("div", { class: "chips valves" }, ...valves.map((name) => el("span", { class: "chip" }, name))), hint]
      : [el("p", { class: "help" }, answer.has_valves ? "No valve separates this from the rest." : "The model has no valves, and the data list none.")])),
    text.worst.length ? section("Who loses most", el("table", {}, ...text.worst.map(([id, flow]) => el("tr", {}, el("td", {}, id), el("td", { class: "number" }, flow))))) : "",
  ];
}

export async function showWhatIf(screen) {
  screen.append(heading("What if it fails?", "Click pipes, pumps or tanks to fail them, and click again to restore them."));
  const pause = screen.appendChild(waiting("Reading the files…")), { page } = await check();
  if (!page) return pause.replaceWith(el("div", { class: "drop" }, el("h2", {}, "This needs a model"), el("p", {}, el("a", { href: "#files" }, "Add one, or take the example town"))));

  const host = el("div", { class: "sticky" }), answerBox = el("div", { class: "side answer", "aria-live": "polite" }, waiting("Setting up the solver. The very first time, that can take a minute."));
  const map = new ModelMap(host, page, "click to fail or restore"), chips = el("div", { class: "chips" });
  const values = (draft.values["what-if"] ??= {}), controls = forms.find(({ name }) => name === "outages").controls.filter(({ name }) => ["min_pressure", "at"].includes(name));
  const failed = new Set(values.$failed?.filter((name) => map.find(name)));
  let isolate = Boolean(values.$isolate), busy = false, stale = false;

  // One request at a time; clicks in between are answered together.
  async function ask() {
    chips.replaceChildren(...[...failed].map((name) => chip(name, () => (typed.focus(), toggle(name)))), failed.size > 1 ? button("Restore all", () => (typed.focus(), failed.clear(), ask()), "quiet") : "");
    map.pin([...failed].map((name) => map.find(name)).filter(({ element }) => element === "node"), []);
    Object.assign(values, { $failed: [...failed], $isolate: isolate });
    change({});
    answerBox.setAttribute("aria-busy", true);
    if ((stale = busy)) return;
    busy = true;
    const assets = [...failed], answer = await call("POST", "what-if", { ...inputs(optionsOf(controls, values)), assets, isolate }).catch((refusal) => refusal);
    busy = false;
    if (stale) return ask();
    answerBox.removeAttribute("aria-busy");
    const others = placeProblems(panel, answer.problems ?? []);
    answerBox.replaceChildren(...(answer.problems ? [messages("errors", "No answer", others)] : describe(answer, isolate, assets.length)));
    map.show(answer.problems ? null : { links: answer.links, nodes: answer.nodes ?? [], valves: answer.valve_places });
    notes.replaceChildren(messages("notices", "Notices", answer.notices ?? []));
  }
  function toggle(name) {
    if (!failed.delete(name)) failed.add(name);
    return ask();
  }
  const typed = el("input", { "aria-label": "ID of an asset to fail", placeholder: "Or type an ID and press Enter", oninput: () => typed.setCustomValidity(""), onkeydown: ({ key }) => {
    const target = key === "Enter" && map.find(typed.value.trim());
    if (target) (toggle(map.label(target)), (typed.value = ""));
    else if (key === "Enter") (typed.setCustomValidity("The model has no such link or node."), typed.reportValidity());
  } });
  let typing;
  const changed = () => (clearTimeout(typing), (typing = setTimeout(ask, 400)));
  const notes = el("div"), modes = el("div", { class: "actions modes" });
  const panel = el("div", { class: "card padded" }, modes, el("div", { class: "entry" }, typed), chips,
    el("details", {}, el("summary", {}, "Pressure and time"), el("div", { class: "fields" }, ...controls.map((option) => control(option, values, { units: page.units, changed })))));
  pause.replaceWith(el("div", { class: "split" }, el("div", { class: "side" }, panel, answerBox, notes), host));
  map.pickWith((target) => target && toggle(map.label(target)));
  modes.append(...choices(["Single assets", "Valve segments"], (i) => ((isolate = i === 1), ask()), Number(isolate)));
}
