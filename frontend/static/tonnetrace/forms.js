// Conveniences. Every form works without them.

const valueOf = (form, name) => new FormData(form).get(name) ?? "";

/** Whether something in it would be saved, or is at fault: that must stay in sight. */
const matters = (part) =>
  [...part.querySelectorAll("input:not([type=hidden]), textarea, select:not([name*='-unit'])")].some((control) =>
    ["checkbox", "radio"].includes(control.type) ? control.checked : control.value,
  ) || part.matches(".invalid, :has(.invalid)");

function askOnlyWhatApplies(form) {
  for (const part of form.querySelectorAll("[data-when]")) {
    part.hidden = !part.dataset.is.split(" ").includes(valueOf(form, part.dataset.when)) && !matters(part);
  }
}

/** The server makes the remarks, so that no rule is written twice. */
function remarkWhileTyping(form, place) {
  let waiting, latest;
  form.addEventListener("input", () => {
    clearTimeout(waiting);
    waiting = setTimeout(async () => {
      const body = new URLSearchParams([...new FormData(form)].filter(([, value]) => typeof value === "string"));
      body.set("action", "remarks");
      const request = (latest = fetch(location.href, { method: "POST", body }));
      const reply = await request.catch(() => null);
      const markup = reply?.ok && !reply.redirected ? await reply.text() : "";
      if (request === latest) place.innerHTML = markup;
    }, 200);
  });
}

for (const form of document.forms) {
  askOnlyWhatApplies(form);
  form.addEventListener("change", () => askOnlyWhatApplies(form));
  const place = form.querySelector("[data-remarks]");
  if (place) remarkWhileTyping(form, place);
}

for (const button of document.querySelectorAll("[data-ticks-all]")) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const boxes = [...button.closest("fieldset").querySelectorAll("input[type=checkbox]")];
    const tick = boxes.some((box) => !box.checked);
    for (const box of boxes) box.checked = tick;
  });
}

// A long form asks before a link takes away what was typed. One that the server has sent back is unsaved already.
for (const form of document.querySelectorAll("[data-warns-unsaved]")) {
  let isUnsaved = Boolean(form.dataset.warnsUnsaved);
  form.addEventListener("input", () => (isUnsaved = true));
  form.addEventListener("submit", () => (isUnsaved = false));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
}

// The server would refuse them too, but only after the whole upload.
for (const input of document.querySelectorAll("[data-most-bytes]")) {
  input.addEventListener("change", () => {
    const size = [...input.files].reduce((sum, file) => sum + file.size, 0);
    input.setCustomValidity(size > Number(input.dataset.mostBytes) ? input.dataset.tooLarge : "");
    input.reportValidity();
  });
  input.form.addEventListener("submit", (event) => input.reportValidity() || event.preventDefault());
}

// A link to a field opens whatever it is folded into.
function reveal() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  for (let part = target; part; part = part.parentElement) {
    if (part.matches("details")) part.open = true;
    if (part.matches("[data-when]")) part.hidden = false;
  }
  if (target?.matches(".field")) target.scrollIntoView({ block: "center" });
}
reveal();
addEventListener("hashchange", reveal);
