// Saves a page of many entries whenever a field has changed. Without this, its Save button does the same.

const form = document.querySelector("[data-autosave]");
const status = form?.querySelector("[data-autosave-status]");
let saving = Promise.resolve();
let pending = 0; // saves that have not been answered yet
let isTyping = false; // whether a field has text that no save has sent
let hasFailed = false;
const changedSince = new Set(); // the controls that were changed after the last save was sent

/** Take over what the server knows better: the version, the states, and the files that it has stored. */
function update(page) {
  form.elements.seen.value = page.querySelector("[name=seen]").value;
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    const isInUse = [...changedSince].some((control) => part.contains(control));
    if (!fresh || isInUse) continue;
    const hadFocus = part.contains(document.activeElement);
    if (hadFocus && !part.querySelector("[type=file]")?.files.length) continue;
    part.replaceChildren(...fresh.childNodes);
    if (hadFocus) part.querySelector("[type=file]").focus();
  }
  const problems = page.querySelector("[data-autosave-problems]").content.textContent.trim();
  const isIncomplete = [...form.querySelectorAll(".unsaved")].some((note) => note.textContent);
  status.textContent = problems || (isIncomplete ? "Saved, except what is marked “Not saved yet”." : "Saved.");
}

async function send() {
  const body = new FormData(form);
  body.set("action", "autosave");
  changedSince.clear();
  status.textContent = "Saving…";
  const reply = await fetch(location.href, { method: "POST", body }).catch(() => null);
  hasFailed = !reply?.ok || reply.redirected;
  if (!hasFailed) update(new DOMParser().parseFromString(await reply.text(), "text/html"));
  else if (reply?.status === 409) status.textContent = "Not saved: someone else has changed this page. Press Save to compare.";
  else status.textContent = "Not saved: the server did not take it. Press Save to try again.";
}

/** Saves wait for each other, since each one sends the version that the last one made. */
function save(event) {
  changedSince.add(event.target);
  isTyping = false;
  if (pending > 1) return;
  pending += 1;
  saving = saving.then(send).catch(() => (hasFailed = true)).then(() => (pending -= 1));
}

if (form) {
  status.textContent = "This page saves as you go.";
  form.addEventListener("input", () => (isTyping = true));
  form.addEventListener("change", save);
  form.addEventListener("submit", (event) => {
    isTyping = hasFailed = false;
    if (!pending) return;
    event.preventDefault();
    saving.then(() => setTimeout(() => form.requestSubmit(event.submitter)));
  });
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (!pending || !link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    saving.then(() => link.click());
  });
  addEventListener("beforeunload", (event) => (pending || isTyping || hasFailed) && event.preventDefault());
}
