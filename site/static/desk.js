// Dropped folders, upload progress and live progress. The pages work without this file.

async function filesUnder(entry) {
  if (entry.isFile) return [[await new Promise((done, fail) => entry.file(done, fail)), entry.fullPath.slice(1)]];
  const reader = entry.createReader(), found = [];
  for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) {
    for (const child of batch) found.push(...(await filesUnder(child)));
  }
  return found;
}

function complain(form, message) {
  form.querySelector(".problem")?.remove();
  const note = Object.assign(document.createElement("p"), { className: "problem", role: "alert", textContent: message });
  form.append(note);
}

function send(form, data) {
  const bar = form.appendChild(document.createElement("progress")), button = form.querySelector("button");
  const request = new XMLHttpRequest();
  button.disabled = true;
  request.upload.onprogress = ({ loaded, total }) => (bar.value = loaded / total);
  request.onloadend = () => {
    if (request.status === 200) return location.assign(request.responseURL);
    bar.remove();
    button.disabled = false;
    complain(form, request.response?.querySelector(".problem")?.textContent ?? form.dataset.failed);
  };
  request.open("POST", location.href);
  request.responseType = "document";
  request.send(data);
}

for (const form of document.querySelectorAll("form[data-upload]")) {
  const zone = form.querySelector("[data-drop]"), dropped = new Map();
  zone?.addEventListener("dragover", (event) => (event.preventDefault(), zone.classList.add("over")));
  zone?.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone?.addEventListener("drop", async (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    for (const [entry, file] of items.map((item) => [item.webkitGetAsEntry(), item.getAsFile()])) {
      for (const [one, name] of entry ? await filesUnder(entry) : [[file, file.name]]) dropped.set(name, one);
    }
    const note = zone.querySelector("[data-dropped]"), names = [...dropped.keys()];
    note.textContent = note.dataset.dropped + names.slice(0, 5).join(", ") + (names[5] ? ` … (${names.length})` : "");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const data = new FormData(form);
    for (const [name, file] of dropped) data.append(zone.dataset.drop, file, name);
    const bytes = [...data.values()].reduce((sum, value) => sum + (value.size ?? 0), 0);
    if (bytes > Number(form.dataset.upload)) complain(form, form.dataset.tooLarge);
    else send(form, data);
  });
}

// Someone who is filling in a form keeps it: only the finished progress is taken away.
let filling = false;
for (const name of ["input", "drop"]) addEventListener(name, () => (filling = true));

async function follow(shown) {
  try {
    const page = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
    const fresh = page.querySelector("[data-live]");
    if (!fresh) return filling ? shown.remove() : location.replace(location.pathname + location.search);
    if (shown.innerHTML !== fresh.innerHTML) shown.replaceChildren(...fresh.childNodes);
  } catch {
    // The server may be restarting, and will take the work up again.
  }
  setTimeout(follow, 1000, shown);
}
for (const shown of document.querySelectorAll("[data-live]")) setTimeout(follow, 500, shown);

for (const frame of document.querySelectorAll("iframe.report")) {
  const fit = () => (frame.style.height = `${frame.contentDocument.documentElement.offsetHeight + 4}px`);
  const watch = () => frame.contentDocument?.body && new ResizeObserver(fit).observe(frame.contentDocument.body);
  frame.addEventListener("load", watch);
  if (frame.contentDocument?.URL !== "about:blank") watch();
}
