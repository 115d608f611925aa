// Keeps the checkboxes of a table's rows in step, and counts them. Selecting works without it.

for (const form of document.querySelectorAll("form.selection")) {
  const boxes = [...form.elements].filter((control) => control.type === "checkbox");
  const [page, all] = ["page", "all"].map((scope) => boxes.find((box) => box.dataset.selects === scope));
  const rows = boxes.filter((box) => !box.dataset.selects);
  let previous; // the row that was clicked last, from which a click with Shift selects a range

  function show() {
    const ticked = rows.filter((row) => row.checked).length;
    page.checked = ticked === rows.length;
    page.indeterminate = ticked > 0 && !page.checked;
    if (all && !page.checked) all.checked = false;
    const count = all?.checked ? (all.dataset.count ?? "All") : ticked;
    form.querySelector(".count").textContent = ticked ? `${count} selected` : "Select rows to:";
    form.classList.toggle("active", ticked > 0);
    for (const button of form.querySelectorAll("button")) button.disabled = !ticked;
  }

  for (const box of boxes) {
    box.addEventListener("click", (event) => {
      let followers = box.dataset.selects ? rows : [];
      if (!box.dataset.selects) {
        const ends = [rows.indexOf(box), rows.indexOf(event.shiftKey && previous ? previous : box)];
        followers = rows.slice(Math.min(...ends), Math.max(...ends) + 1);
        previous = box;
      }
      for (const row of followers) row.checked = box.checked;
      show();
    });
  }
  show();
  addEventListener("pageshow", show); // the Back button restores the ticks
}
