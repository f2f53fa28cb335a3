import { InputError } from "../values/errors.ts";
import { checkLimit } from "../values/limits.ts";
import { childElements, type Element } from "../wire/xml-document.ts";
import {
  CELLS,
  detach,
  named,
  REPEATED_COLUMNS,
  REPEATED_ROWS,
  repeatsOf,
  ROW,
} from "./elements.ts";

const VALUE_ATTRIBUTE = /^(office|calcext):(value-type|value|[a-z]+-value|currency)$/;
/** More equal empty rows or cells than this only pad a sheet to its edge. */
const PADDING = 256;

/** Undoes what LibreOffice worked out for the template, and that would be wrong in a report. */
export function tidy(root: Element): void {
  refusePictures(root);
  named(root, "text:soft-page-break").forEach(detach);
  for (const cell of named(root, CELLS[0])) {
    // With no result in the file, a spreadsheet works the formula out on opening.
    if (cell.getAttribute("table:formula")?.startsWith("of:=")) {
      forgetValue(cell);
      childElements(cell).filter(({ tagName }) => tagName === "text:p").forEach(detach);
    }
    unfold(cell, REPEATED_COLUMNS);
  }
  for (const row of named(root, ROW)) unfold(row, REPEATED_ROWS);
}

export function forgetValue(cell: Element): void {
  for (const { name } of [...cell.attributes]) {
    if (VALUE_ATTRIBUTE.test(name)) cell.removeAttribute(name);
  }
}

function refusePictures(root: Element): void {
  const name = named(root, "draw:frame").map((frame) => frame.getAttribute("draw:name"))
    .find((name) => name?.startsWith("image:"));
  if (!name) return;
  throw new InputError(
    `The frame "${name}": Pictures cannot come from records. Insert a fixed one.`,
  );
}

/** Equal neighbours are saved as one, such as two cells that each end a loop. */
function unfold(element: Element, attribute: string): void {
  const count = repeatsOf(element);
  if (count === 1) return;
  if (named(element, "text:a").length) {
    checkLimit("directive nesting", count);
    element.removeAttribute(attribute);
    for (let made = 1; made < count; made++) {
      element.parentNode!.insertBefore(element.cloneNode(true), element);
    }
  } else if (count > PADDING && isPadding(element)) {
    // The report's own rows would push it over the edge.
    element.removeAttribute(attribute);
  }
}

function isPadding(element: Element): boolean {
  for (let next = element.nextSibling; next; next = next.nextSibling) {
    if (next.textContent?.trim()) return false;
  }
  return !element.textContent?.trim();
}
