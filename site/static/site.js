// Conveniences only: every page works without this file.

if (matchMedia("(max-width: 60rem)").matches) {
  for (const panel of document.querySelectorAll("[data-fold-on-phone]")) panel.open = false;
}

// Keep blank fields out of an address that will be shared. A form that is all blank is sent as it is.
for (const form of document.querySelectorAll("form[data-tidy]")) {
  form.addEventListener("formdata", ({ formData }) => {
    const entries = [...formData];
    if (entries.some(([name, value]) => value && form.elements[name].type !== "hidden")) {
      for (const [name, value] of entries) if (!value) formData.delete(name);
    }
  });
}

// A site that is shared over plain HTTP has no navigator.clipboard.
async function copy(text) {
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const box = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
  document.activeElement.after(box);
  box.select();
  document.execCommand("copy");
  box.remove();
}

for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    await copy(button.dataset.text ?? location.href);
    button.textContent = button.dataset.copy;
    setTimeout(() => (button.textContent = label), 3000);
  });
}

// Escape puts a definition away until the pointer or the focus moves on.
addEventListener("keydown", ({ key }) => document.body.classList.toggle("no-tips", key === "Escape"));
addEventListener("pointerover", () => document.body.classList.remove("no-tips"));
