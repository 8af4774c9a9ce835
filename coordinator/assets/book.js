// What script adds to the pages: live updates, sorting, and dropping a file.
"use strict";

const POLL_MS = 3000;

/** The column and direction that the reader chose, kept across updates. @type {[number, number] | null} */
let order = null;

/**
 * @param {HTMLTableElement} table
 * @returns {void}
 */
function sortRows(table) {
  if (!order) return;
  const [column, direction] = order;
  const headings = [...table.rows[0].cells];
  const numeric = headings[column].classList.contains("number");
  headings.forEach((heading) => heading.removeAttribute("aria-sort"));
  headings[column].setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
  const rows = [...table.tBodies[0].rows].map((row) => ({ row, text: row.cells[column].textContent ?? "" }));
  rows.sort((a, b) => {
    // Empty cells go last either way.
    if (!a.text || !b.text) return Number(!a.text) - Number(!b.text);
    return direction * (numeric ? Number(a.text) - Number(b.text) : a.text.localeCompare(b.text));
  });
  table.tBodies[0].append(...rows.map(({ row }) => row));
}

/** @returns {void} */
function offerSorting() {
  const table = document.querySelector("table.sortable");
  if (!(table instanceof HTMLTableElement)) return;
  [...table.rows[0].cells].forEach((heading, column) => {
    const button = document.createElement("button");
    button.textContent = heading.textContent;
    button.addEventListener("click", () => {
      order = [column, order?.[0] === column ? -order[1] : 1];
      sortRows(table);
    });
    heading.replaceChildren(button);
  });
  sortRows(table);
}

/**
 * Fetches the page again now and then, and swaps in its live part when that has changed.
 * @param {HTMLElement} live
 * @returns {Promise<never>}
 */
async function follow(live) {
  let shown = live.dataset.version ?? live.innerHTML;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    if (document.hidden || !getSelection()?.isCollapsed) continue;
    // While the coordinator is away, the page stays as it is.
    const text = await fetch(location.href).then((response) => response.text(), () => "").catch(() => "");
    const fresh = new DOMParser().parseFromString(text, "text/html").getElementById("live");
    const version = fresh?.dataset.version ?? fresh?.innerHTML;
    if (fresh && version !== undefined && version !== shown) {
      shown = version;
      live.replaceChildren(...fresh.childNodes);
      offerSorting();
      document.dispatchEvent(new Event("refreshed"));
    }
  }
}

/**
 * @param {HTMLFormElement} form
 * @returns {void}
 */
function acceptDrops(form) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    form.classList.add("over");
  });
  document.addEventListener("dragleave", () => form.classList.remove("over"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    form.classList.remove("over");
    const input = form.elements.namedItem("file");
    if (input instanceof HTMLInputElement && event.dataTransfer?.files.length) {
      input.files = event.dataTransfer.files;
      form.requestSubmit();
    }
  });
}

const livePart = document.getElementById("live");
if (livePart && "live" in document.body.dataset) void follow(livePart);
const dropForm = document.getElementById("drop");
if (dropForm instanceof HTMLFormElement) acceptDrops(dropForm);
offerSorting();
