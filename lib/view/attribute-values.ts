// Whether a client can use the value of an attribute in a view.
import { type Field, isSearchable, type Model } from "../registry/model.ts";
import { unknownField } from "../registry/unknown-field.ts";
import { shown } from "../values/expect.ts";
import { didYouMean } from "../values/nearest.ts";
import type { Element } from "../wire/xml-document.ts";
import { COUNT, type Takes, VIEW_TYPES } from "./vocabulary.ts";

/** What the names in a view may stand for. */
export interface Referents {
  /** A board has none. */
  readonly model: Model | undefined;
  /** The names of the stored icons. */
  readonly icons: readonly string[];
}

type Problem = string | undefined;

const NUMBERS = ["integer", "float", "numeric"];
const DATES = ["date", "datetime", "timestamp"];

/** The nearest right word, or else all of them. */
export function mendFor(word: string, known: readonly string[]): string {
  return didYouMean(word, known) ||
    (known.length ? ` Use one of: ${known.join(", ")}.` : " Take it out.");
}

export function problemWithValue(
  element: Element,
  value: string,
  takes: Takes,
  { model, icons }: Referents,
): Problem {
  if (typeof takes !== "string") return amongWords(value, takes);
  if (takes === "integer") return /^-?\d+$/.test(value) ? undefined : "Give a whole number.";
  if (takes === "view types") return inEach(value, (type) => amongWords(type, VIEW_TYPES));
  if (takes === "text" || !model) return undefined;
  const subject = model.fields.get(element.getAttribute("name") ?? "");
  switch (takes) {
    case "field":
      return asField(model, value);
    case "date field":
      return asField(model, value, asDate);
    case "number field":
      return subject && asAmount(subject);
    case "target's fields":
      return inEach(value, (name) => subject?.related && asField(subject.related, name));
    case "field with a symbol":
      return asField(model, value, (unit) => asSymbol(unit, subject));
    case "field or image":
      return model.fields.has(value) ? undefined : asImage(element, value, model, icons);
    case "exposed method":
      return asMethod(model, value);
  }
}

function amongWords(word: string, known: readonly string[]): Problem {
  if (known.includes(word)) return undefined;
  // Of two, such as 0 and 1, the nearer is no likelier to be meant.
  const mend = known.length === 2 ? ` Use ${known.join(" or ")}.` : mendFor(word, known);
  return `${shown(word)} is not known here.${mend}`;
}

function inEach(list: string, check: (item: string) => Problem): Problem {
  return list.split(",").map(check).find(Boolean);
}

function asField(model: Model, name: string, check?: (field: Field) => Problem): Problem {
  const field = model.fields.get(name);
  return field ? check?.(field) : unknownField(model, name);
}

function asDate(field: Field): Problem {
  const { name, type, model } = field;
  if (!DATES.includes(type.name)) return `"${name}" holds no date. Name a date or a datetime.`;
  if (model.kind === "form" || isSearchable(field)) return undefined;
  return `a calendar searches "${name}" for its period. Give the field \`sql\` or \`search\`.`;
}

function asAmount({ name, type }: Field): Problem {
  if ([...NUMBERS, "timedelta", "boolean"].includes(type.name)) return undefined;
  return `"${name}" cannot be added up. Name a number, or "${COUNT}" to count the records.`;
}

/** The client calls `get_symbol(id, sign)` on the target, for each number that it shows. */
function asSymbol({ name, type, related }: Field, subject: Field | undefined): Problem {
  if (subject && !NUMBERS.includes(subject.type.name)) {
    return "Only a number has a symbol. Take the attribute out.";
  }
  if (type.link !== "one" || !related) {
    return `"${name}" is no many2one. Name the field that leads to the currency or the unit.`;
  }
  const method = related.methods.get("get_symbol");
  if (method?.exposure && !method.takesRows && method.exposure.params.length >= 2) return undefined;
  return `${related.name} does not offer get_symbol(id, sign) to clients. Declare it with ` +
    "expose(), to answer [symbol, 0 before or 1 after], or take the attribute out.";
}

/** What is no field is taken as an icon's name, an address or a colour. */
function asImage(element: Element, value: string, model: Model, icons: readonly string[]): Problem {
  const type = element.getAttribute(element.tagName === "image" ? "type" : "icon_type") || "icon";
  if (type !== "icon") {
    const isMisspelt = /^\w+$/.test(value) && didYouMean(value, model.fields.keys());
    return isMisspelt ? unknownField(model, value) : undefined;
  }
  // The clients bring icons of their own.
  if (value.startsWith("tryton-") || icons.includes(value)) return undefined;
  const mend = didYouMean(value, [...model.fields.keys(), ...icons]) ||
    " Name a field that holds an icon's name, or declare the icon.";
  return `${shown(value)} is neither a field of ${model.name} nor an icon.${mend}`;
}

function asMethod({ name: model, methods }: Model, name: string): Problem {
  const exposed = [...methods.keys()].filter((each) => methods.get(each)?.exposure);
  if (exposed.includes(name)) return undefined;
  const mend = didYouMean(name, exposed) || " Expose one, or take the attribute out.";
  return `${model} offers clients no method ${shown(name)}.${mend}`;
}
