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

for (const button of navigator.clipboard ? document.querySelectorAll("[data-copy]") : []) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(location.href);
    button.textContent = button.dataset.copy;
  });
}

// Escape puts a definition away until the pointer or the focus moves on.
addEventListener("keydown", ({ key }) => document.body.classList.toggle("no-tips", key === "Escape"));
addEventListener("pointerover", () => document.body.classList.remove("no-tips"));
