import { checkLimit } from "../../values/limits.ts";
import { childElements, type Element } from "../../wire/xml-document.ts";
import { forgetValue } from "./cell-types.ts";
import {
  CELL,
  detach,
  elementsNamed,
  hasText,
  REPEATED_COLUMNS,
  REPEATED_ROWS,
  repeatsOf,
  ROW,
} from "./elements.ts";

/** More equal empty rows or cells than this only pad a sheet to its edge. */
const PADDING = 256;

/** Undoes what LibreOffice worked out for the template, and that would be wrong in a report. */
export function undoPrecomputed(root: Element): void {
  elementsNamed(root, "text:soft-page-break").forEach(detach);
  for (const cell of elementsNamed(root, CELL)) {
    // With no result in the file, a spreadsheet works the formula out on opening.
    if (cell.getAttribute("table:formula")?.startsWith("of:=")) {
      forgetValue(cell);
      childElements(cell).filter(({ tagName }) => tagName === "text:p").forEach(detach);
    }
    unfold(cell, REPEATED_COLUMNS);
  }
  for (const row of elementsNamed(root, ROW)) unfold(row, REPEATED_ROWS);
}

/** Equal neighbours are saved as one, such as two cells that each end a loop. */
function unfold(element: Element, attribute: string): void {
  const count = repeatsOf(element);
  if (count === 1) return;
  if (elementsNamed(element, "text:a").length) {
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
    if (hasText(next)) return false;
  }
  return !hasText(element);
}
