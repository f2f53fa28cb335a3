/** The decimal mark. Any other mark may group thousands, but for `plain`: a point and no groups. */
export type NumberStyle = "." | "," | "plain";

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

// Thousands in threes, or in India's twos and a three. A leading zero rules them out.
const grouped = (marks: string, point: string): RegExp =>
  new RegExp(
    `^[+-]?(?:[1-9]\\d{0,2}([${marks}])\\d{3}(?:\\1\\d{3})*|[1-9]\\d?(?:[${marks}]\\d\\d)+[${marks}]\\d{3})` +
      `(?:[${point}]\\d*)?$`,
  );

const GROUPED = { ".": grouped(",\\s'’", "."), ",": grouped(".\\s'’", ",") };

/** A number in plain notation, if `style` can read it. */
export function spellNumber(text: string, style: NumberStyle): string | undefined {
  if (style === "plain") return PLAIN.test(text) ? text : undefined;
  const bare = withPlainSign(withoutCurrency(withLatinDigits(text)));
  if (GROUPED[style].test(bare)) {
    return bare.replace(style === "." ? /[^\d.-]/g : /[^\d,-]/g, "").replace(",", ".");
  }
  if (style === "," && bare.includes(".")) return undefined;
  return spellNumber(style === "," ? bare.replace(",", ".") : bare, "plain");
}

/** Persian and Arabic have digits and marks of their own, and signs of direction around a minus. */
export function withLatinDigits(text: string): string {
  return text.replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replaceAll("٫", ".").replaceAll("٬", ",").replace(/[\u200e\u200f\u061c]/g, "");
}

/** Between digits, as in `12€50`, the sign stays: without it they would run together. */
function withoutCurrency(text: string): string {
  return /\d\s?\p{Sc}\s?\d/u.test(text) ? text : text.replace(/\s?\p{Sc}\s?/u, "");
}

/** Typographers and accountants have minus signs of their own. */
function withPlainSign(text: string): string {
  return text.replace(/^[−–]/, "-").replace(/^\((\d.*)\)$|^(\d.*)-$/, "-$1$2");
}

/** `12.0` is the integer 12; `12.5` is none. */
export function spellInteger(text: string, style: NumberStyle): string | undefined {
  const number = Number(spellNumber(text, style));
  return Number.isInteger(number) ? String(number) : undefined;
}

/** The same for any length. An exponent is a spreadsheet's sign that it has dropped digits. */
export function spellBigInteger(text: string, style: NumberStyle): string | undefined {
  return /^([+-]?\d+)(?:\.0*)?$/.exec(spellNumber(text, style) ?? "")?.[1];
}
