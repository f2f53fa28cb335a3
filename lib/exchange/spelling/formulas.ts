// A spreadsheet runs a cell that starts like a formula, but not one behind an apostrophe.
// Text that only looks guarded gets an apostrophe too, so that taking one off is always right.
const FORMULA = /^'*(?:[\t\r]|\s*[=+@-])/;

export function guardFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
