// Sorts and filters the tables. Without it the page lacks nothing else.
"use strict";

const collator = new Intl.Collator("en", { numeric: true });

// A number, a text, or null for a figure that was not measured.
function keyOf(cell) {
  if (!cell.hasAttribute("data-n")) return cell.textContent;
  return cell.dataset.n === "" ? null : Number(cell.dataset.n);
}

function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const rows = Array.from(body.rows, (row) => ({ row, key: keyOf(row.cells[heading.cellIndex]) }));
  rows.sort((a, b) => {
    if (a.key === null || b.key === null) return (a.key === null) - (b.key === null);
    return sign * (typeof a.key === "number" ? a.key - b.key : collator.compare(a.key, b.key));
  });
  body.replaceChildren();
  for (const { row } of rows) body.append(row);
}

// As on the command line, letter case and _ for - make no difference.
const plain = (name) => name.trim().toLowerCase().replaceAll("_", "-");

// A whole name picks that lock alone, so that "tas" does not bring "ttas"; a part picks all with it.
function filterBy(typed) {
  const rows = Array.from(document.querySelectorAll(".cases tbody tr"));
  const locks = rows.map((row) => plain(row.cells[0].textContent));
  const known = new Set(locks);
  const words = known.has(plain(typed)) ? [plain(typed)] : typed.split(",").map(plain).filter(Boolean);
  const matches = (lock) => words.some((word) => (known.has(word) ? lock === word : lock.includes(word)));
  rows.forEach((row, i) => (row.hidden = words.length > 0 && !matches(locks[i])));

  if (words.length) for (const table of document.querySelectorAll("#tables details")) table.open = true;
  const cases = Array.from(document.querySelectorAll("#tables tbody tr"));
  const shown = cases.filter((row) => !row.hidden).length;
  document.querySelector("#filter output").value = words.length ? `${shown} of ${cases.length} cases` : "";
}

for (const heading of document.querySelectorAll(".cases th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.addEventListener("click", () => sortBy(heading));
}

const filter = document.getElementById("filter");
filter.hidden = false;
filter.addEventListener("input", (event) => filterBy(event.target.value));
