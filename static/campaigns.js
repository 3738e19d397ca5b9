// The grid of tests grows as it is typed or pasted into. Without this script, buttons and the paste box do the same.

for (const grid of document.querySelectorAll("[data-grows]")) {
  const body = grid.tBodies[0];
  const form = grid.closest("form");
  const controls = (row) => [...row.querySelectorAll("input, select")];

  const growTo = (count) => {
    while (body.rows.length < Math.min(count, grid.dataset.grows)) {
      const index = body.rows.length;
      const row = body.rows[index - 1].cloneNode(true);
      row.querySelectorAll(".error").forEach((error) => error.remove());
      for (const control of controls(row)) {
        control.name = control.name.replace(/\d+/, index);
        control.id = `field-${control.name}`;
        control.parentElement.dataset.field = control.name;
        control.ariaLabel = control.ariaLabel.replace(/\d+/, index + 1);
        control.removeAttribute("aria-invalid");
        control.value = control.options?.[0].value ?? "";
      }
      body.append(row);
    }
  };

  // A word that the list lacks is added to it, so that the server can say what is wrong.
  const put = (control, text) => {
    if (!control.options) return void (control.value = text);
    const isIt = (option) => !text || [option.value, option.text.toLowerCase()].includes(text.toLowerCase());
    const option = [...control.options].find(isIt) ?? control.appendChild(new Option(text));
    option.selected = true;
  };

  grid.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    const row = event.target.closest("tbody tr");
    if (!row || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    event.stopPropagation();
    const block = text.split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    const [top, left] = [row.sectionRowIndex, controls(row).indexOf(event.target)];
    const hasHeader = block.length > 1 && block[0].length > 2 && !block[0].some((cell) => /^[<\d\s.,:]+$/.test(cell));
    const overflows = top + block.length > grid.dataset.grows || block.some((cells) => cells.slice(row.cells.length - left).some(Boolean));
    // The server reads headers, and explains a block that does not fit.
    if (hasHeader || overflows) {
      form.elements.namedItem("field-paste").value = text;
      form.elements.paste_from.selectedIndex = left;
      return form.querySelector("button[value=paste]").click();
    }
    growTo(top + block.length + 1);
    block.forEach((cells, down) => {
      controls(body.rows[top + down]).slice(left, left + cells.length).forEach((control, across) => put(control, cells[across]));
    });
    form.dispatchEvent(new Event("input"));
  });

  grid.addEventListener("input", (event) => growTo(event.target.closest("tr").sectionRowIndex + 2));
  form.querySelector("#add-rows").addEventListener("click", (event) => {
    event.preventDefault();
    growTo(body.rows.length + 6);
  });
}
