// The monthly grid: pasting a block, totals that follow what is typed, and moving between rows.
// The server reads the numbers and places the block, as it does without scripts, so that no rule is written twice.

const grid = document.querySelector("table.grid");
const form = grid.closest("form");
const rows = [...grid.tBodies[0].rows];
const report = document.getElementById("pasted");
const inputAt = (row, column) => row?.cells[column]?.querySelector("input:not([readonly])");
let latest, waiting, pasting;

for (const hint of document.querySelectorAll("[data-scripted]")) hint.hidden = false;

/** Send the form without saving it, and show the totals that come back. Resolve to the reply, or to null. */
async function ask(fields) {
  const body = new URLSearchParams(new FormData(form));
  for (const [name, value] of Object.entries({ pasted: "", ...fields })) body.set(name, value);
  const request = (latest = fetch(location.href, { method: "POST", body, headers: { Accept: "application/json" } }));
  const reply = await request.then((response) => (response.ok ? response.json() : null)).catch(() => null);
  if (request === latest) {
    rows.forEach((row, at) => (row.querySelector(".sum").textContent = reply?.of_rows[at] ?? ""));
    grid.tFoot.innerHTML = reply?.of_months ?? "";
  }
  return reply;
}

function mark(input) {
  input.classList.toggle("changed", input.value !== (input.dataset.stored ?? input.defaultValue));
}

/** Resolve to whether all of the block found its place. */
async function paste(text, cell) {
  const reply = await ask({ action: "paste", pasted: text, pasted_at: cell.name, at_cursor: "yes" });
  for (const [name, value] of Object.entries(reply?.texts ?? {})) {
    form.elements[name].value = value;
    mark(form.elements[name]);
  }
  form.dispatchEvent(new Event("input"));
  report.className = `notice ${reply?.tone ?? "error"}`;
  report.textContent = reply?.report ?? "Nothing was pasted, because the server did not answer. Try again.";
  report.hidden = false;
  report.scrollIntoView({ block: "nearest" });
  return reply?.tone === "success";
}

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches("input:not([readonly])") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const mine = (pasting = Promise.resolve(pasting).then(() => paste(text, event.target)));
  mine.then(() => pasting === mine && (pasting = null));
});

// Save waits for a paste that is under way, and goes ahead only if there is nothing to tell the user about it.
form.addEventListener("submit", (event) => {
  if (!pasting) return;
  event.preventDefault();
  pasting.then((isWhole) => isWhole && setTimeout(() => form.requestSubmit(event.submitter)));
});

form.addEventListener("input", ({ target }) => {
  if (target.matches(".grid input")) mark(target);
  if (!target.matches(".grid input, select, [name=decimal_mark]")) return;
  clearTimeout(waiting);
  waiting = setTimeout(() => ask({ action: "totals" }), 250);
});

grid.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (!step || !event.target.matches("input")) return;
  event.preventDefault();
  const cell = event.target.closest("td");
  const at = rows.indexOf(cell.parentElement);
  const onward = step > 0 ? rows.slice(at + 1) : rows.slice(0, at).reverse();
  const next = onward.map((row) => inputAt(row, cell.cellIndex)).find(Boolean);
  next?.focus();
  next?.select();
});
