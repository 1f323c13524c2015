// Shows the screen that the address names, and whatever goes wrong.
import { call } from "./api.js";
import { el } from "./dom.js";
import { addFiles, showFiles } from "./files.js";
import { showRuns } from "./history.js";
import { showOptions } from "./options.js";
import { button, messages } from "./parts.js";
import { isActive, showRun } from "./results.js";
import { onChangeElsewhere } from "./state.js";
import { showWhatIf } from "./whatif.js";

const SCREENS = { files: showFiles, options: showOptions, run: showRun, runs: showRuns, "what-if": showWhatIf };
const [main, alert, busy] = ["screen", "alert", "busy"].map((id) => document.getElementById(id));
let watching, outdated = false;

async function watchRuns() {
  clearTimeout(watching);
  const active = (await call("GET", "runs").catch(() => [])).filter(isActive).reverse();
  if (busy.dataset.runs !== (busy.dataset.runs = active.map(({ id }) => id).join())) {
    busy.replaceChildren(active.length ? el("a", { href: `#run/${active[0].id}`, class: "waiting" }, active.length > 1 ? `Running, and ${active.length - 1} waiting` : "Running") : "");
  }
  if (active.length) watching = setTimeout(watchRuns, 1000);
  return active;
}

// Each screen gets an element of its own, so that one which is still loading cannot draw over the next.
async function show() {
  const [route, argument] = location.hash.slice(1).split("/"), name = Object.hasOwn(SCREENS, route) ? route : "files", screen = el("div");
  for (const link of document.querySelectorAll("nav a")) link.setAttribute("aria-current", link.dataset.for.split(" ").includes(name) ? "page" : "false");
  window.Plotly && main.querySelectorAll(".chart").forEach((chart) => Plotly.purge(chart));
  alert.replaceChildren();
  main.replaceChildren(screen);
  scrollTo(0, 0);
  const shown = SCREENS[name](screen, argument);
  screen.querySelector("h1")?.focus({ preventScroll: true });
  await Promise.all([shown, watchRuns()]);
}

function catchUp() {
  if (!outdated || !document.hasFocus()) return;
  outdated = false;
  if (!location.hash.startsWith("#run")) show();
}

addEventListener("unhandledrejection", (event) => {
  if (!event.reason?.problems) return;
  event.preventDefault();
  alert.replaceChildren(messages("errors", "That did not work", event.reason.problems), button("Dismiss", () => alert.replaceChildren()));
});
addEventListener("hashchange", show);
addEventListener("focus", catchUp);
onChangeElsewhere(() => ((outdated = true), catchUp()));
addEventListener("dragover", (event) => (event.preventDefault(), document.body.classList.add("dragging")));
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  if (event.dataTransfer.files.length) addFiles([...event.dataTransfer.files]);
});
const [running] = await watchRuns();
history.replaceState(null, "", `/${location.hash || (running ? `#run/${running.id}` : "#files")}`); // which drops any token
show();
