// Pasting a block of cells, and moving between rows, in the grid of readings.

const grid = document.querySelector("table.grid");
const rows = [...grid.tBodies[0].rows];
const report = document.getElementById("pasted");
const inputAt = (row, column) => row?.cells[column]?.querySelector("input:not([readonly])");
const fold = (text) => text.trim().toLowerCase();
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

for (const hint of document.querySelectorAll("[data-scripted]")) hint.hidden = false;

/**
 * Each line of the block with the row that it is for, and the cells to put there.
 * Its first column counts as ids if at least half of it names rows. An id that repeats goes to its next row.
 */
function placed(block, start) {
  const named = (line) => rows.filter((row) => row.dataset.key && fold(row.dataset.key) === fold(line[0]));
  const hasIds = block[0].length > 1 && block.filter((line) => named(line).length).length * 2 >= block.length;
  if (!hasIds) return block.map((line, at) => [rows[start + at], line]);
  const taken = new Set();
  return block.map((line) => {
    const row = named(line).find((each) => !taken.has(each));
    taken.add(row);
    return [row, line.slice(1), line[0]];
  });
}

grid.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
  if (!event.target.matches("input:not([readonly])") || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const cell = event.target.closest("td");
  const block = text.split(/\r?\n/).map((line) => line.split("\t"));
  const strangers = [];
  let filled = 0;
  let lost = 0;
  const lines = placed(block, rows.indexOf(cell.parentElement));
  for (const [row, values, id] of lines) {
    if (!row && id !== undefined) {
      strangers.push(`“${id}”`);
      continue;
    }
    values.forEach((value, at) => {
      const input = inputAt(row, cell.cellIndex + at);
      if (!value.trim()) return; // a blank in the sheet says nothing, so it removes nothing
      if (input) {
        input.value = value.trim();
        input.classList.add("changed");
      }
      input ? filled++ : lost++;
    });
  }
  report.hidden = false;
  report.className = `notice ${lost || strangers.length ? "warning" : "success"}`;
  report.textContent = [
    `Pasted ${counted(filled, "value")}. Nothing is stored until you save.`,
    lines[0][2] !== undefined && "The first column was taken to name the rows.",
    lost && `Left out: ${counted(lost, "value")} with no open cell to go in.`,
    strangers.length && `Left out, since no row is left with the id: ${strangers.join(", ")}.`,
  ]
    .filter(Boolean)
    .join(" ");
  report.scrollIntoView({ block: "nearest" });
});

grid.addEventListener("input", ({ target }) => target.classList.toggle("changed", target.value !== target.defaultValue));

grid.addEventListener("keydown", (event) => {
  const step = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  if (!step || !event.target.matches("input")) return;
  event.preventDefault();
  const cell = event.target.closest("td");
  inputAt(rows[rows.indexOf(cell.parentElement) + step], cell.cellIndex)?.select();
});
