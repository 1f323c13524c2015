// Stage 3: a run's progress, and then its result, drawn by the report's own components.
import { call } from "./api.js";
import { plainHelp } from "./controls.js";
import { el } from "./dom.js";
import { mount } from "./page.js";
import { button, go, heading, messages, steps, waiting } from "./parts.js";
import { change, question } from "./state.js";

export const isActive = ({ state }) => ["queued", "running"].includes(state);
export const when = ({ created }) => new Date(created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
const ENDINGS = { failed: "The run could not finish", cancelled: "The run was cancelled", interrupted: "The run was interrupted" };
let plotly;

function loadPlotly() {
  return (plotly ??= new Promise((onload, onerror) => document.head.append(el("script", { src: "/static/plotly.js", onload, onerror }))));
}

async function follow(screen, run) {
  const bar = el("progress", { max: 1, "aria-label": "Progress" }), task = el("p", { role: "status" });
  const card = screen.appendChild(el("div", { class: "card progress" }, task, bar, button("Cancel", () => call("POST", `runs/${run.id}/cancel`))));
  while (isActive(run) && screen.isConnected) {
    task.textContent = run.state === "queued" ? "Waiting for the runs before it" : run.task;
    if (run.progress === null) bar.removeAttribute("value");
    else bar.value = run.progress;
    await new Promise((resume) => setTimeout(resume, 250));
    run = await call("GET", `runs/${run.id}`).catch(({ status, problems }) =>
      (status ? { ...run, state: "interrupted", problems } : { ...run, state: "running", task: problems[0], progress: null }));
  }
  card.remove();
  return run;
}

function downloads({ id, files }) {
  const link = (name, text = name, kind = null) => el("a", { href: `/api/v1/runs/${id}/files/${name}`, download: "", class: kind }, text);
  const kinds = Map.groupBy(files, (name) => (/\.(png|svg)$/.test(name) ? "Figures" : /\.csv$/.test(name) ? "Tables" : "Whole result and GIS"));
  return el("div", { class: "actions downloads" }, link("results.xlsx", "Download workbook", "button primary"), link("report.html", "Download report", "button"),
    el("details", {}, el("summary", { class: "button" }, `All ${files.length} files`),
      el("div", { class: "card menu" }, ...[...kinds].map(([kind, names]) => el("div", {}, el("b", {}, kind), ...names.map((name) => link(name)))))));
}

export async function showRun(screen, id) {
  let run = await call("GET", `runs/${encodeURIComponent(id)}`);
  const title = el("div", { class: "title" }, heading(question(run.analysis), `${run.subject} · ${when(run)}`));
  screen.append(run.analysis === "compare" ? "" : steps(2), title);
  screen.querySelector("h1").focus({ preventScroll: true });
  run = await follow(screen, run);
  if (!screen.isConnected) return;
  const back = el("div", { class: "actions foot" }, button("Back", () => (run.analysis === "compare" ? go("runs") : change({ analysis: run.analysis }).then(() => go("options")))));
  if (run.state !== "done") {
    return screen.append(messages(run.state === "failed" ? "errors" : "notices", ENDINGS[run.state], run.problems.length ? run.problems.map(plainHelp) : ["Nothing was saved."]), back);
  }
  const pause = screen.appendChild(waiting("Drawing the result…")), page = await call("GET", `runs/${run.id}/page`);
  if (page.data.charts.length) await loadPlotly();
  if (!screen.isConnected) return;
  const body = el("div", { class: "result" });
  body.innerHTML = page.html; // the server escapes every text of the user's
  title.append(downloads(run));
  pause.replaceWith(body, el("div", { class: "card command" }, el("span", {}, "From a terminal"), el("code", {}, run.command)), back);
  mount(body, page.data);
}
