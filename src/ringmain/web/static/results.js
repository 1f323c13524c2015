// Stage 3: a run's progress, and then its result, drawn by the report's own scripts.
import { call } from "./api.js";
import { plainHelp } from "./controls.js";
import { el } from "./dom.js";
import { mount } from "./page.js";
import { questionOf, saveDraft } from "./state.js";
import {
  button,
  commandCard,
  footer,
  goTo,
  heading,
  messageBox,
  spinner,
  stageList,
} from "./widgets.js";

const POLL_MILLISECONDS = 250;
const TITLE_OF_ENDING = {
  failed: "The run could not finish",
  cancelled: "The run was cancelled",
  interrupted: "The run was interrupted",
};

let plotlyLoaded = null; // a promise, once a result has needed Plotly

/** Returns whether a run is queued or running. */
export function isActive(run) {
  return run.state === "queued" || run.state === "running";
}

/** Returns whether a run compares two others. */
export function isComparison(run) {
  return run.analysis === "compare";
}

/** Returns the date and time at which a run was started, in the user's own format. */
export function startTime(run) {
  return new Date(run.created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
}

/** Draws the screen of one run: its progress until it ends, and then its result or its problems. */
export async function showRun(screen, id) {
  let run = await call("GET", `runs/${encodeURIComponent(id)}`);
  const subtitle = `${run.subject} · ${startTime(run)}`;
  const title = el("div", { class: "title" }, heading(questionOf(run.analysis), subtitle));
  if (!isComparison(run)) screen.append(stageList("Results"));
  screen.append(title);
  screen.querySelector("h1").focus({ preventScroll: true });

  run = await showProgress(screen, run);
  if (!screen.isConnected) return; // the user has gone to another screen
  const actions = footer(button("Back", () => goBack(run)));
  if (run.state !== "done") {
    screen.append(endingBox(run), actions);
    return;
  }

  const waiting = spinner("Drawing the result…");
  screen.append(waiting);
  const page = await call("GET", `runs/${run.id}/page`);
  if (page.data.charts.length > 0) await loadPlotly();
  if (!screen.isConnected) return;

  const body = el("div", { class: "result" });
  body.innerHTML = page.html; // the server escapes every text of the user's
  title.append(downloads(run));
  waiting.replaceWith(body, commandCard(el("code", {}, run.command)), actions);
  mount(body, page.data);
}

// Shows a progress bar until the run ends or the user leaves. Returns the run as it then is.
async function showProgress(screen, run) {
  const status = el("p", { role: "status" });
  const bar = el("progress", { max: 1, "aria-label": "Progress" });
  const cancelButton = button("Cancel", () => call("POST", `runs/${run.id}/cancel`));
  const card = el("div", { class: "card progress" }, status, bar, cancelButton);
  screen.append(card);

  while (isActive(run) && screen.isConnected) {
    status.textContent = run.state === "queued" ? "Waiting for the runs before it" : run.task;
    if (run.progress === null) {
      bar.removeAttribute("value");
    } else {
      bar.value = run.progress;
    }
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    run = await readAgain(run);
  }
  card.remove();
  return run;
}

// A refusal means that the run is gone. If the server does not answer at all, it may come back.
async function readAgain(run) {
  try {
    return await call("GET", `runs/${run.id}`);
  } catch ({ status, problems }) {
    if (status) return { ...run, state: "interrupted", problems };
    return { ...run, state: "running", task: problems[0], progress: null };
  }
}

async function goBack(run) {
  if (isComparison(run)) {
    goTo("runs");
  } else {
    await saveDraft({ analysis: run.analysis });
    goTo("options");
  }
}

// Says why a run has no result.
function endingBox(run) {
  const kind = run.state === "failed" ? "errors" : "notices";
  const sentences = run.problems.length > 0 ? run.problems.map(plainHelp) : ["Nothing was saved."];
  return messageBox(kind, TITLE_OF_ENDING[run.state], sentences);
}

// Plotly is large, so it is loaded only for a result that has charts.
function loadPlotly() {
  plotlyLoaded ??= new Promise((onload, onerror) => {
    document.head.append(el("script", { src: "/static/plotly.js", onload, onerror }));
  });
  return plotlyLoaded;
}

function downloads(run) {
  function link(name, text, className = null) {
    const href = `/api/v1/runs/${run.id}/files/${name}`;
    return el("a", { href, download: "", class: className }, text);
  }

  const menu = el("div", { class: "card menu" });
  for (const [title, names] of Map.groupBy(run.files, fileGroup)) {
    const links = names.map((name) => link(name, name));
    menu.append(el("div", {}, el("b", {}, title), ...links));
  }
  const menuButton = el("summary", { class: "button" }, `All ${run.files.length} files`);
  return el(
    "div",
    { class: "actions downloads" },
    link("results.xlsx", "Download workbook", "button primary"),
    link("report.html", "Download report", "button"),
    el("details", {}, menuButton, menu),
  );
}

function fileGroup(name) {
  if (name.endsWith(".png") || name.endsWith(".svg")) return "Figures";
  if (name.endsWith(".csv")) return "Tables";
  return "Whole result and GIS";
}
