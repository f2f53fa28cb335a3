import { toBase64 } from "../../values/bytes.ts";
import { Decimal } from "../../values/decimal.ts";
import { secondsOf, Temporal } from "../../values/temporal.ts";
import { spellLength, wallTimeOf } from "../spelling/times.ts";
import { DAY, DIGITS, EPOCH } from "./cells.ts";

/** A value as a sheet holds it. */
interface Written {
  /** About what the cell shows. With no `stored`, the cell is this text. */
  readonly text: string;
  readonly stored?: string;
  readonly type?: "n" | "b";
  readonly format: string;
}

// Spreadsheets disagree on earlier days.
const FIRST_DAY = "1900-03-01";
const MOST_DECIMALS = 20;

/** Typed where a spreadsheet can hold the value, and else as the text that import takes. */
export function written(value: unknown, timeZone: string): Written {
  if (typeof value === "boolean") {
    return { text: String(value), stored: String(Number(value)), type: "b", format: "General" };
  }
  if (typeof value === "number") return typed(String(value), value, "General");
  if (typeof value === "bigint" || value instanceof Decimal) {
    return exact(new Decimal(String(value)));
  }
  if (value instanceof Temporal.PlainDate) return dated(String(value), "yyyy\\-mm\\-dd");
  if (value instanceof Temporal.PlainDateTime) {
    return dated(wallTimeOf(value, timeZone), "yyyy\\-mm\\-dd\\ hh:mm:ss");
  }
  if (value instanceof Temporal.PlainTime) {
    return typed(String(value), Date.parse(`1970-01-01T${value}Z`) / DAY, "hh:mm:ss");
  }
  if (value instanceof Temporal.Duration) {
    const text = spellLength(value);
    // Excel shows no negative time.
    return value.sign < 0 ? asText(text) : typed(text, secondsOf(value) / 86_400, "[h]:mm:ss");
  }
  return asText(value instanceof Uint8Array ? toBase64(value) : String(value));
}

function asText(text: string): Written {
  return { text, format: "@" };
}

function typed(text: string, stored: number | string, format: string): Written {
  return { text, stored: String(stored), type: "n", format };
}

function exact(number: Decimal): Written {
  const digits = String(number.trimmed()).replace(/^[-0.]+|\./g, "");
  if (digits.length > DIGITS || number.scale > MOST_DECIMALS) return asText(String(number));
  return typed(
    String(number),
    String(number),
    number.scale ? `0.${"0".repeat(number.scale)}` : "0",
  );
}

/** A time that the clocks show twice has an offset, which only a text can keep. */
function dated(text: string, format: string): Written {
  const [, day, clock = "00:00:00"] = /^(\d{4}-\d\d-\d\d)(?: ([\d:.]+))?$/.exec(text) ?? [];
  if (!day || day < FIRST_DAY) return asText(text);
  return typed(text, (Date.parse(`${day}T${clock}Z`) - EPOCH) / DAY, format);
}
