// Keeps a job's progress up to date, and loads the page again when the job has ended. Without this, it reloads often.

async function poll() {
  const reply = await fetch(location.href).catch(() => null);
  if (reply) {
    const page = new DOMParser().parseFromString(await reply.text(), "text/html");
    if (!page.querySelector("[data-waits]")) return location.reload();
    const fresh = page.querySelectorAll(".progress");
    document.querySelectorAll(".progress").forEach((shown, at) => fresh[at] && shown.replaceWith(fresh[at]));
  }
  setTimeout(poll, 1000);
}

setTimeout(poll, 500);
