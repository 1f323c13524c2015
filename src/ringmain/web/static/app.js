// Starts the app. It shows the screen that the address names, and whatever goes wrong.
//
// Screens:   files.js, options.js and results.js are the three stages of an analysis.
//            what-if.js fails assets on the map, and history.js lists the runs.
// Shared:    api.js calls the server, and state.js holds the draft.
//            controls.js builds a form's fields, and map-picker.js fills them from the map.
//            model-map.js is the map of the user's model, and widgets.js has the small pieces.
// The other scripts that these import are the report's, from `export/assets`.
import { call } from "./api.js";
import { el } from "./dom.js";
import { addFiles, showFiles } from "./files.js";
import { showRuns } from "./history.js";
import { showOptions } from "./options.js";
import { isActive, showRun } from "./results.js";
import { followOtherTabs } from "./state.js";
import { showWhatIf } from "./what-if.js";
import { button, messageBox } from "./widgets.js";

// An address ends in #NAME or #NAME/ARGUMENT.
const SCREENS = {
  files: showFiles,
  options: showOptions,
  run: showRun,
  runs: showRuns,
  "what-if": showWhatIf,
};
const POLL_MILLISECONDS = 1000;

const screenArea = document.getElementById("screen");
const alertArea = document.getElementById("alert");
const busyArea = document.getElementById("busy");

let pollTimer = null;
let isOutdated = false; // whether another tab has changed the draft since this screen was drawn

async function showScreen() {
  const [route, argument] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(SCREENS, route) ? route : "files";
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.dataset.for.split(" ").includes(name);
    link.setAttribute("aria-current", isCurrent ? "page" : "false");
  }
  if (window.Plotly) {
    screenArea.querySelectorAll(".chart").forEach((chart) => Plotly.purge(chart));
  }

  // Each screen gets an element of its own, so that one which is still loading cannot draw over
  // the next.
  const screen = el("div");
  alertArea.replaceChildren();
  screenArea.replaceChildren(screen);
  scrollTo(0, 0);
  const loading = SCREENS[name](screen, argument);
  screen.querySelector("h1")?.focus({ preventScroll: true });
  await Promise.all([loading, pollActiveRuns()]);
}

// Keeps the header's note up to date while any run is active. Returns those runs, oldest first.
async function pollActiveRuns() {
  clearTimeout(pollTimer);
  const runs = await call("GET", "runs").catch(() => []);
  const active = runs.filter(isActive).reverse();
  const ids = active.map((run) => run.id).join();
  if (busyArea.dataset.runs !== ids) {
    busyArea.dataset.runs = ids;
    busyArea.replaceChildren(busyNote(active));
  }
  if (active.length > 0) pollTimer = setTimeout(pollActiveRuns, POLL_MILLISECONDS);
  return active;
}

function busyNote(activeRuns) {
  if (activeRuns.length === 0) return "";
  const [running, ...waiting] = activeRuns;
  const text = waiting.length > 0 ? `Running, and ${waiting.length} waiting` : "Running";
  return el("a", { href: `#run/${running.id}`, class: "waiting" }, text);
}

function redrawIfOutdated() {
  if (!isOutdated || !document.hasFocus()) return;
  isOutdated = false;
  const showsDraft = !location.hash.startsWith("#run");
  if (showsDraft) showScreen();
}

// Any `Refusal` that a screen does not handle ends here.
function showRefusal(event) {
  const problems = event.reason?.problems;
  if (!problems) return;
  event.preventDefault();
  const dismiss = button("Dismiss", () => alertArea.replaceChildren());
  alertArea.replaceChildren(messageBox("errors", "That did not work", problems), dismiss);
}

function acceptDroppedFiles() {
  const { classList } = document.body;
  addEventListener("dragover", (event) => {
    event.preventDefault();
    classList.add("dragging");
  });
  addEventListener("dragleave", () => classList.remove("dragging"));
  addEventListener("drop", (event) => {
    event.preventDefault();
    classList.remove("dragging");
    const files = [...event.dataTransfer.files];
    if (files.length > 0) addFiles(files);
  });
}

addEventListener("unhandledrejection", showRefusal);
addEventListener("hashchange", showScreen);
addEventListener("focus", redrawIfOutdated);
followOtherTabs(() => {
  isOutdated = true;
  redrawIfOutdated();
});
acceptDroppedFiles();

const [runningAtStart] = await pollActiveRuns();
const defaultHash = runningAtStart ? `#run/${runningAtStart.id}` : "#files";
// This also drops any access token from the address.
history.replaceState(null, "", `/${location.hash || defaultHash}`);
showScreen();
