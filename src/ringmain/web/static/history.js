// Earlier runs: open one, delete one, or compare two.
import { call } from "./api.js";
import { el } from "./dom.js";
import { button, go, heading } from "./parts.js";
import { isActive, when } from "./results.js";
import { question } from "./state.js";

function deleteButton(run) {
  const self = button("Delete", async () => {
    if (self.textContent === "Delete") return Object.assign(self, { textContent: "Delete for good?", className: "danger" });
    await call("DELETE", `runs/${run.id}`);
    go("runs");
  }, "quiet", { onblur: () => Object.assign(self, { textContent: "Delete", className: "quiet" }) });
  return self;
}

export async function showRuns(screen) {
  screen.append(heading("Runs", "Tick two runs of the same question to see what changed from the earlier to the later."));
  const list = screen.appendChild(el("ul", { class: "card runs" })), ticked = new Set();
  let runs = [], shown;
  const compare = button("Compare", async () => {
    const [after, before] = runs.filter(({ id }) => ticked.has(id)).map(({ id }) => id);
    go(`run/${(await call("POST", "comparisons", { before, after })).id}`);
  }, "primary");
  screen.append(el("div", { class: "actions foot" }, compare));

  function allow() {
    const chosen = runs.filter(({ id }) => ticked.has(id));
    compare.disabled = chosen.length !== 2;
    list.querySelectorAll("input").forEach((box, i) => {
      const fits = runs[i].state === "done" && chosen.length < 2 && chosen.every(({ analysis }) => analysis === runs[i].analysis);
      box.disabled = !(box.checked || fits);
    });
  }
  function row(run) {
    const tick = ({ target }) => (target.checked ? ticked.add(run.id) : ticked.delete(run.id), allow());
    return el("li", {}, el("input", { type: "checkbox", "aria-label": `Compare ${run.subject}, ${when(run)}`, checked: ticked.has(run.id) ? "" : null, onchange: tick }),
      el("div", {}, el("a", { href: `#run/${run.id}` }, question(run.analysis)), el("small", {}, ` ${run.subject} · ${when(run)}`),
        el("p", {}, run.finding || run.problems[0] || ""), run.analysis === "compare" ? "" : el("code", {}, run.command)),
      el("span", { class: `tag ${run.state}` }, run.state), deleteButton(run));
  }
  async function refresh() {
    runs = await call("GET", "runs");
    if (shown !== (shown = runs.map(({ id, state }) => id + state).join())) {
      list.replaceChildren(...(runs.length ? runs.map(row) : [el("li", {}, el("p", {}, "Nothing has been run yet. ", el("a", { href: "#files" }, "Start an analysis")))]));
      allow();
    }
    if (runs.some(isActive)) setTimeout(() => screen.isConnected && refresh(), 1000);
  }
  await refresh();
}
