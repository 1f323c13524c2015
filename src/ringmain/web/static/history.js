// The list of runs, in which the user opens one, deletes one, or compares two.
import { call } from "./api.js";
import { el, presentIf } from "./dom.js";
import { isActive, isComparison, startTime } from "./results.js";
import { questionOf } from "./state.js";
import { button, footer, goTo, heading } from "./widgets.js";

const POLL_MILLISECONDS = 1000;

/** Draws the screen, and keeps it up to date while any run is active. */
export async function showRuns(screen) {
  const advice =
    "Tick two runs of the same question to see what changed from the earlier to the later.";
  const list = new RunList();
  screen.append(heading("Runs", advice), list.element, footer(list.compareButton));
  await list.refresh();
}

class RunList {
  constructor() {
    this.runs = []; // the newest first
    this.tickedIds = new Set();
    this.shownStates = null; // the rows are rebuilt only if this changes, to keep the focus
    this.element = el("ul", { class: "card runs" });
    this.compareButton = button("Compare", () => this.compare(), "primary");
  }

  async refresh() {
    this.runs = await call("GET", "runs");
    const states = this.runs.map((run) => run.id + run.state).join();
    if (states !== this.shownStates) {
      this.shownStates = states;
      const rows = this.runs.map((run) => this.row(run));
      if (rows.length === 0) rows.push(emptyRow());
      this.element.replaceChildren(...rows);
      this.enableChoices();
    }
    if (this.runs.some(isActive)) {
      setTimeout(() => {
        if (this.element.isConnected) this.refresh();
      }, POLL_MILLISECONDS);
    }
  }

  row(run) {
    const checkbox = el("input", {
      type: "checkbox",
      "aria-label": `Compare ${run.subject}, ${startTime(run)}`,
      checked: presentIf(this.tickedIds.has(run.id)),
    });
    checkbox.addEventListener("change", () => {
      if (checkbox.checked) {
        this.tickedIds.add(run.id);
      } else {
        this.tickedIds.delete(run.id);
      }
      this.enableChoices();
    });
    const state = el("span", { class: `tag ${run.state}` }, run.state);
    return el("li", {}, checkbox, description(run), state, deleteButton(run));
  }

  tickedRuns() {
    return this.runs.filter((run) => this.tickedIds.has(run.id));
  }

  // Only two runs can be ticked. Both must be done, and be of the same analysis.
  enableChoices() {
    const ticked = this.tickedRuns();
    this.compareButton.disabled = ticked.length !== 2;
    this.element.querySelectorAll("input").forEach((checkbox, index) => {
      const run = this.runs[index];
      const sameAnalysis = ticked.every((other) => other.analysis === run.analysis);
      const canBeTicked = run.state === "done" && ticked.length < 2 && sameAnalysis;
      checkbox.disabled = !checkbox.checked && !canBeTicked;
    });
  }

  async compare() {
    const [later, earlier] = this.tickedRuns();
    const comparison = await call("POST", "comparisons", { before: earlier.id, after: later.id });
    goTo(`run/${comparison.id}`);
  }
}

function emptyRow() {
  const link = el("a", { href: "#files" }, "Start an analysis");
  return el("li", {}, el("p", {}, "Nothing has been run yet. ", link));
}

function description(run) {
  const element = el(
    "div",
    {},
    el("a", { href: `#run/${run.id}` }, questionOf(run.analysis)),
    el("small", {}, ` ${run.subject} · ${startTime(run)}`),
    el("p", {}, run.finding || run.problems[0] || ""),
  );
  if (!isComparison(run)) element.append(el("code", {}, run.command));
  return element;
}

// The first click asks, and the second deletes. Leaving the button takes the question back.
function deleteButton(run) {
  let isAsking = false;
  function setAsking(asking) {
    isAsking = asking;
    element.textContent = asking ? "Delete for good?" : "Delete";
    element.className = asking ? "danger" : "quiet";
  }
  async function onclick() {
    if (!isAsking) {
      setAsking(true);
      return;
    }
    await call("DELETE", `runs/${run.id}`);
    goTo("runs");
  }
  const element = button("Delete", onclick, "quiet", { onblur: () => setAsking(false) });
  return element;
}
