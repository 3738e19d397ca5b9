// A file over the limit is refused before it is sent, and a long upload shows that it is under way.

for (const input of document.querySelectorAll("input[data-limit]")) {
  const bar = input.form.querySelector("progress");
  input.addEventListener("change", () => {
    input.setCustomValidity(input.files[0]?.size > input.dataset.limit ? input.dataset.tooLarge : "");
    input.reportValidity();
  });
  input.form.addEventListener("submit", () => bar?.removeAttribute("hidden"));
  window.addEventListener("pageshow", () => bar?.setAttribute("hidden", ""));
}
