import { functions } from "../../expression/callable.ts";
import { dateModules } from "../../expression/date-modules.ts";
import { evaluate } from "../../expression/evaluate.ts";
import { parseExpression } from "../../expression/parse.ts";
import { Scope } from "../../expression/scope.ts";
import { asText } from "../../expression/value.ts";
import { searchIds } from "../../orm/read/search.ts";
import { Encoded, Ref } from "../../declarations/data.ts";
import { type Field, isReference, isWritable, parseValue } from "../../registry/model.ts";
import { PROTOCOL_VERSION } from "../../rpc/dispatch.ts";
import { InputError, UserError } from "../../values/errors.ts";
import type { Element } from "../../wire/xml-document.ts";
import { Pending, type Settling } from "../data/pending.ts";
import { declaredId } from "./buttons.ts";
import { contentOf, fieldAttributes, flagOf, numberOf } from "./elements.ts";
import { plainOf, statementNames } from "./pyson.ts";
import type { Source } from "./source.ts";

/** The value that a `<field>` gives, or a pending one if it needs the records before it. */
export async function valueOf(source: Source, element: Element, field: Field): Promise<unknown> {
  const { ref, eval: code, search, pyson } = fieldAttributes(element);
  if (!isWritable(field)) throw new InputError(`"${field.name}" cannot be written. Remove it.`);
  if (ref || search) {
    if (!field.related && !(ref && isReference(field))) {
      throw new InputError(`"${field.name}" is not a relation. Give it a text or an eval.`);
    }
    return pending(element, async (settling) => {
      const target = ref
        ? checkedRef(declaredId(source, ref), settling)
        : await firstFound(source, field, search!, settling);
      return field.type.link === "many" ? [["add", [target]]] : target;
    });
  }
  if (!code) return checked(field, fromText(field, contentOf(element)));
  const isPyson = flagOf(pyson ?? "0");
  const run = async (settling?: Settling): Promise<unknown> => {
    const value = await evaluated(source, code, isPyson, settling);
    return isPyson ? new Encoded(value) : checked(field, value);
  };
  return /\bref\s*\(/.test(code) ? pending(element, run) : await run();
}

/** Refuses a value here, where its line is known. */
function checked(field: Field, value: unknown): unknown {
  return field.type.link === "many" ? value : parseValue(field, value);
}

function fromText({ type }: Field, text: string): unknown {
  const bare = text.trim();
  if (!bare) return null;
  if (type.column === "text" || type.name === "binary") return type.name === "text" ? text : bare;
  if (type.column === "boolean") return flagOf(bare);
  return type.column === "integer" || type.column === "double precision" ? numberOf(bare) : bare;
}

function pending(element: Element, settle: Pending["settle"]): Pending {
  return new Pending(async (settling) => {
    try {
      return await settle(settling);
    } catch (error) {
      const place = `Field "${element.getAttribute("name")}" on line ${element.lineNumber}`;
      if (error instanceof UserError) error.message = `${place}: ${error.message}`;
      throw error;
    }
  });
}

/** Fails at once if nothing is declared so, while the field's line can still be named. */
function checkedRef(id: string, { find }: Settling): Ref {
  find(id);
  return new Ref(id);
}

export async function evaluated(
  source: Source,
  code: string,
  isPyson: boolean = false,
  settling?: Settling,
): Promise<unknown> {
  const scope = Scope.of({
    ...dateModules(source.loading.timeZone),
    ...statementNames(isPyson),
    ...settling && functions({
      ref: ["id", ([id]) => settling.find(declaredId(source, asText(id)))],
    }),
    version: PROTOCOL_VERSION,
  });
  return plainOf(await evaluate(parseExpression(code), scope));
}

async function firstFound(
  source: Source,
  { related }: Field,
  code: string,
  settling: Settling,
): Promise<number> {
  const query = { domain: await evaluated(source, code, false, settling), limit: 1 };
  const [id] = await searchIds(settling.call.withContext({ active_test: false }), related!, query);
  if (id !== undefined) return id;
  throw new InputError(`No record of ${related!.name} matches. Mend the search, or the order.`);
}
