// Loaded on first use, with the zip and XML libraries.
import type { Call } from "../call/call.ts";
import { attributeOf } from "../expression/attributes.ts";
import { BUILTINS } from "../expression/builtins.ts";
import type { Expression } from "../expression/syntax.ts";
import type { Model } from "../registry/model.ts";
import { unknownField } from "../registry/unknown-field.ts";
import { didYouMean } from "../values/nearest.ts";
import { unknownMessage } from "./messages.ts";
import { FIELD_ATTRIBUTES } from "./model-class.ts";
import { commonNames, withNameTests } from "./names.ts";
import {
  binding,
  either,
  itemOf,
  listOf,
  type Outline,
  type Outlines,
  resultOf,
} from "./outline.ts";
import { hasAttribute, RecordPool } from "./records.ts";
import type { Piece } from "./template/compiled.ts";
import { shownMark } from "./template/directives.ts";
import { openerFor } from "./template/template.ts";

type Of<Kind> = Extract<Expression, { kind: Kind }>;

/**
 * The wrong names in a template that show without printing it. `added` has names that modules are
 * known to add. They may add others too, so with it no bare name counts as wrong.
 */
export async function slipsInTemplate(
  call: Call,
  content: Uint8Array,
  model: Model | undefined,
  added?: readonly string[],
): Promise<string[]> {
  const record: Outline = model && { kind: "record", model };
  const unknown = (name: string): [string, Outline] => [name, undefined];
  const names = new Map<string, Outline>([
    ...Object.keys({ ...BUILTINS, ...withNameTests(commonNames(call, new RecordPool(call), {})) })
      .map((name): [string, Outline] => [name, { kind: "built-in", name }]),
    ["user", { kind: "record", model: call.registry.model("res.user") }],
    ["record", record],
    ["records", listOf(record)],
    ["objects", listOf(record)],
    ...(added ?? []).map(unknown),
  ]);
  const reader = new Proofreader(call, added === undefined);
  const open = await openerFor(content);
  for (const part of open(content).files.values()) {
    if (!(part instanceof Uint8Array)) reader.read(part, names);
  }
  return [...reader.slips];
}

function literalText(node: Expression): string | undefined {
  return node.kind === "literal" && typeof node.value === "string" ? node.value : undefined;
}

/** Goes through a template as printing would, but into every branch, with outlines for values. */
class Proofreader {
  readonly slips = new Set<string>();
  /** The mark at hand, for messages. */
  #source = "";

  /** The names that the template has tested for, and so may lack. */
  readonly #optional = new Set<string>();

  constructor(private readonly call: Call, private readonly knowsAllNames: boolean) {}

  read(pieces: readonly Piece[], names: Outlines): void {
    for (const piece of pieces) {
      if (typeof piece === "string") continue;
      if ("source" in piece) this.#source = piece.source;
      const inner = this.#enter(piece, names);
      if ("attached" in piece) this.read(piece.attached, inner);
      if ("body" in piece) this.read(piece.body, inner);
    }
  }

  /** Reads a piece's own expressions, and answers with the names within it. */
  #enter(piece: Exclude<Piece, string>, names: Outlines): Outlines {
    if (piece.kind === "for") {
      return binding(names, piece.loop.target, itemOf(this.#outline(piece.loop.items, names)));
    }
    if (piece.kind === "with") {
      return piece.assignments.reduce(
        (inner, { target, value }) => binding(inner, target, this.#outline(value, inner)),
        names,
      );
    }
    if ("value" in piece) this.#outline(piece.value, names);
    if ("values" in piece) { for (const value of piece.values) this.#outline(value, names); }
    if ("test" in piece && piece.test) this.#outline(piece.test, names);
    return names;
  }

  #outline(node: Expression, names: Outlines): Outline {
    const outline = (part: Expression): Outline => this.#outline(part, names);
    switch (node.kind) {
      case "literal":
        return undefined;
      case "name":
        return this.#named(node.name, names);
      case "attribute":
        return this.#attribute(outline(node.owner), node.name);
      case "call":
        return this.#call(node, names);
      case "comprehension":
        return this.#comprehension(node, names);
      case "collection": {
        const items = node.items.map(outline);
        if (node.shape === "dict") return undefined;
        return node.shape === "tuple"
          ? { kind: "tuple", items }
          : listOf(items.reduce(either, items[0]));
      }
      case "index":
        return itemOf([node.owner, node.index].map(outline)[0]);
      case "slice": {
        const [owner] = [node.owner, ...node.bounds].map(outline);
        return owner?.kind === "list" ? owner : undefined;
      }
      case "arithmetic":
      case "logic":
        return either(outline(node.left), outline(node.right));
      case "conditional":
        outline(node.test);
        return either(outline(node.ifTrue), outline(node.ifFalse));
      case "prefix":
        return void outline(node.operand);
      case "comparison":
        return void [node.first, ...node.rest.map(([, operand]) => operand)].forEach(outline);
      case "lambda":
        return this.#sortKey(node, undefined, names);
    }
  }

  #named(name: string, names: Outlines): Outline {
    if (names.has(name) || this.#optional.has(name) || !this.knowsAllNames) return names.get(name);
    const mend = didYouMean(name, names.keys()) || " Mend it, or add it with extendReport().";
    return this.#note(`The name "${name}" is not defined.${mend}`);
  }

  #attribute(owner: Outline, name: string): Outline {
    const lacking = (problem: string): undefined =>
      this.#optional.has(name) ? undefined : this.#note(problem);
    if (owner?.kind === "list" && attributeOf([], name) === undefined) {
      return lacking(`There is no "${name}" on a list. Loop over it, or take one item.`);
    }
    if (owner?.kind === "field" && !FIELD_ATTRIBUTES.includes(name)) {
      return lacking(`There is no "${name}" on a field. It has ${FIELD_ATTRIBUTES.join(", ")}.`);
    }
    if (owner?.kind !== "record" && owner?.kind !== "class" || name === "__name__") {
      return undefined;
    }
    const { model } = owner;
    if (owner.kind === "class") {
      return model.fields.has(name) ? { kind: "field" } : lacking(unknownField(model, name));
    }
    if (name === "__class__") return { kind: "class", model };
    if (!hasAttribute(model, name)) {
      return lacking(unknownField(model, name.replace(/_string$/, "")));
    }
    const { related, type } = model.fields.get(name) ?? {};
    const target: Outline = related && { kind: "record", model: related };
    return type?.link === "many" ? listOf(target) : target;
  }

  #call({ callee, args }: Of<"call">, names: Outlines): Outline {
    const called = this.#outline(callee, names);
    const positional: Outline[] = [];
    for (const { keyword, value } of args) {
      if (value.kind === "lambda") this.#sortKey(value, itemOf(positional[0]), names);
      else if (keyword === undefined) positional.push(this.#outline(value, names));
      else this.#outline(value, names);
    }
    if (called?.kind !== "built-in" || args.some(({ spread }) => spread)) return undefined;
    const [first, second] = args.map(({ value }) => literalText(value));
    const hasDefault = args.some(({ keyword }) => keyword === "default");
    switch (called.name) {
      case "defined":
        return void (first && this.#optional.add(first));
      case "hasattr":
      case "getattr":
        if (!second) return undefined;
        if (called.name === "getattr" && args.length === 2) {
          return this.#attribute(positional[0], second);
        }
        return void this.#optional.add(second);
      case "msg_gettext":
      case "msg_ngettext":
        return first ? this.#message(first) : undefined;
      default:
        return hasDefault ? undefined : resultOf(called.name, positional);
    }
  }

  #message(name: string): undefined {
    if (this.call.catalog.declared.get(name)?.model !== "ir.message") {
      this.#note(unknownMessage(name));
    }
  }

  #sortKey({ parameter, body }: Of<"lambda">, item: Outline, names: Outlines): undefined {
    this.#outline(body, binding(names, parameter, item));
  }

  #comprehension({ shape, item, clauses }: Of<"comprehension">, names: Outlines): Outline {
    for (const { target, items, conditions } of clauses) {
      names = binding(names, target, itemOf(this.#outline(items, names)));
      for (const condition of conditions) this.#outline(condition, names);
    }
    const outline = this.#outline(item, names);
    return shape === "dict" ? undefined : listOf(outline);
  }

  #note(problem: string): undefined {
    this.slips.add(`${shownMark(this.#source)}: ${problem}`);
  }
}
