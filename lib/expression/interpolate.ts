import { InputError } from "../values/errors.ts";
import { msg } from "../values/words.ts";
import type { Meter } from "./meter.ts";
import { rounded, truncated } from "./numbers.ts";
import { paddingFor, quoted, textOf, zeroFilled } from "./text.ts";
import { asNumber, isList, isTuple, mismatch, type Value } from "./value.ts";

const CONVERSION = /%(?:\(([^()]*)\))?([-+0 ]*)(\d*)(?:\.(\d+))?([^]?)/g;

/** Python's `format % values`, with `s`, `r`, `d`, `i` and `f`. */
export function interpolate(format: string, values: Value, meter: Meter): string {
  meter.characters(format.length);
  const pending = isList(values) && isTuple(values) ? values.toReversed() : [values];
  const take = (key: string | undefined): Value => {
    if (key !== undefined && !(values instanceof Map)) throw mismatch("a dictionary", values);
    const value = key === undefined ? pending.pop() : (values as Map<Value, Value>).get(key);
    if (value === undefined) throw new InputError(`The format lacks ${key ?? "a value"}.`);
    return value;
  };
  const text = format.replace(CONVERSION, (_, key, flags: string, width, precision, type) => {
    if (type === "%") return "%";
    const digits = precision === undefined ? undefined : Number(precision);
    const isNumber = type !== "s" && type !== "r";
    let body = converted(type, take(key), digits, meter);
    if (isNumber && !body.startsWith("-")) body = positiveSign(flags) + body;
    if (flags.includes("-")) return body + paddingFor(body, Number(width), " ", meter);
    if (flags.includes("0") && isNumber) return zeroFilled(body, Number(width), meter);
    return paddingFor(body, Number(width), " ", meter) + body;
  });
  if (pending.length && !(values instanceof Map)) {
    throw new InputError("The format has fewer places than there are values.");
  }
  meter.characters(text.length);
  return text;
}

function positiveSign(flags: string): string {
  return ["+", " "].find((sign) => flags.includes(sign)) ?? "";
}

function converted(type: string, value: Value, digits: number | undefined, meter: Meter): string {
  if (type === "s" || type === "r") {
    const text = type === "s" ? textOf(value, meter) : quoted(value, meter);
    meter.characters(text.length);
    return digits === undefined ? text : [...text].slice(0, digits).join("");
  }
  if (type === "f") return String(rounded(asNumber(value), digits ?? 6));
  if (type !== "d" && type !== "i") {
    throw new InputError(
      msg("The format %{type} is not offered. Use %s, %r, %d, %f or %%.", { type }),
    );
  }
  const whole = String(truncated(asNumber(value)));
  return zeroFilled(whole, (digits ?? 0) + Number(whole.startsWith("-")), meter);
}
