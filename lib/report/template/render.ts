import { areEqual } from "../../expression/comparison.ts";
import { itemsOf } from "../../expression/containers.ts";
import { evaluate, inOrder } from "../../expression/evaluate.ts";
import type { Scope } from "../../expression/scope.ts";
import { textOf } from "../../expression/text.ts";
import { truthOf, type Value } from "../../expression/value.ts";
import { InputError } from "../../values/errors.ts";
import { checkLimit } from "../../values/limits.ts";
import { Album, type Picture } from "./album.ts";
import { cellType } from "./cell-types.ts";
import type { Part, Piece } from "./compiled.ts";
import { markError } from "./directives.ts";

type Of<Kind> = Extract<Piece, { kind: Kind }>;

/** The `choose` that is being gone through. */
interface Choice {
  /** Undefined if each `when` is a condition of its own. */
  readonly subject: Value | undefined;
  isMade: boolean;
}

interface Columns {
  xml: string;
  count: number;
}

/** Fills in the parts of templates. One renderer serves one call, whose output it bounds. */
export class Renderer {
  #output: string[] = [];
  #size = 0;
  /** The mark at work, for messages. */
  #source = "";
  #choice: Choice | undefined;
  /** The values printed in the present cell, if it takes their type. */
  #printed: Value[] | undefined;
  #row: Columns = { xml: "", count: 0 };
  #widest = this.#row;
  #album = this.#newAlbum();

  /** `translate` gives a template's own words in the language that holds at that point. */
  constructor(private readonly translate: (text: string) => string | undefined = () => undefined) {}

  /** The pictures that the parts have shown since the last time. */
  takePictures(): Picture[] {
    const { pictures } = this.#album;
    this.#album = this.#newAlbum();
    return pictures;
  }

  async render(part: Part, scope: Scope): Promise<Uint8Array> {
    if (part instanceof Uint8Array) {
      this.#count(part.length);
      return part;
    }
    try {
      await this.#all(part, scope);
    } catch (error) {
      throw error instanceof InputError ? markError(this.#source, error.message) : error;
    }
    return new TextEncoder().encode(this.#output.splice(0).join(""));
  }

  #newAlbum(): Album {
    return new Album((size) => this.#count(size));
  }

  #count(size: number): void {
    checkLimit("report size", this.#size += size);
  }

  /** Answers with the place of the XML in the output, where it can still be completed. */
  #write(xml: string): number {
    this.#count(xml.length);
    return this.#output.push(xml) - 1;
  }

  async #all(pieces: readonly Piece[], scope: Scope): Promise<void> {
    for (const piece of pieces) {
      if (typeof piece === "string") this.#write(piece);
      else if (piece.kind === "text") this.#text(piece);
      else await this.#one(piece, scope);
    }
  }

  #text({ text, original, write }: Of<"text">): void {
    const translation = this.translate(text) ?? text;
    this.#write(translation === text ? original : write(translation));
  }

  async #one(piece: Exclude<Piece, string>, scope: Scope): Promise<void> {
    scope.meter.step();
    if ("source" in piece) this.#source = piece.source;
    switch (piece.kind) {
      case "print": {
        const value = await evaluate(piece.value, scope);
        this.#printed?.push(value);
        if (value !== null) this.#write(piece.write(textOf(value, scope.meter)));
        return;
      }
      case "markup":
        return await this.#markup(piece, scope);
      case "language":
        // Tryton's templates ask for a party's language, which not every app keeps.
        return void await evaluate(piece.value, scope).catch((error: unknown) => {
          if (!(error instanceof InputError)) throw error;
        });
      case "for":
        for (const item of itemsOf(await evaluate(piece.loop.items, scope), scope.meter)) {
          this.#source = piece.source;
          await this.#all(piece.body, scope.binding(piece.loop.target, item));
        }
        return;
      case "if":
      case "when":
      case "otherwise":
        if (await this.#holds(piece, scope)) await this.#all(piece.body, scope);
        return;
      case "choose":
        return await this.#choose(piece, scope);
      case "with":
        for (const { target, value } of piece.assignments) {
          scope = scope.binding(target, await evaluate(value, scope));
        }
        return await this.#all(piece.body, scope);
      case "cell":
        return await this.#cell(piece, scope);
      case "grid":
        return await this.#grid(piece.body, scope);
      case "row":
        return await this.#elasticRow(piece.body, scope);
      case "columns":
        this.#row.xml += piece.xml;
        this.#row.count += piece.count;
    }
  }

  async #markup({ values, make }: Of<"markup">, scope: Scope): Promise<void> {
    this.#write(
      await make(await inOrder(values, scope), { meter: scope.meter, album: this.#album }),
    );
  }

  async #holds(piece: Of<"if" | "when" | "otherwise">, scope: Scope): Promise<boolean> {
    if (piece.kind === "if") return truthOf(await evaluate(piece.test, scope));
    const choice = this.#choice!;
    if (choice.isMade) return false;
    if (piece.kind === "otherwise") return choice.isMade = true;
    const value = await evaluate(piece.test, scope);
    const { subject } = choice;
    return choice.isMade = subject === undefined
      ? truthOf(value)
      : areEqual(subject, value, scope.meter);
  }

  async #choose({ test, body }: Of<"choose">, scope: Scope): Promise<void> {
    const outer = this.#choice;
    this.#choice = { subject: test && await evaluate(test, scope), isMade: false };
    await this.#all(body, scope);
    this.#choice = outer;
  }

  async #cell({ start, attached, body }: Of<"cell">, scope: Scope): Promise<void> {
    const place = this.#write(start);
    await this.#all(attached, scope);
    const bodyPlace = this.#output.length;
    const printed = this.#printed = [];
    await this.#all(body, scope);
    this.#printed = undefined;
    const type = cellType(printed);
    // Not even the empty paragraph, which would make the cell hold empty text.
    if (!type) this.#output.length = bodyPlace;
    this.#complete(place, `${type}>`);
    this.#write("</table:table-cell>");
  }

  async #grid(body: readonly Piece[], scope: Scope): Promise<void> {
    const [outer, place] = [this.#widest, this.#write("")];
    this.#widest = { xml: "<table:table-column/>", count: 0 };
    await this.#all(body, scope);
    this.#complete(place, this.#widest.xml);
    this.#widest = outer;
  }

  async #elasticRow(body: readonly Piece[], scope: Scope): Promise<void> {
    const outer = this.#row;
    this.#row = { xml: "", count: 0 };
    await this.#all(body, scope);
    if (!this.#row.count) this.#write("<table:table-cell/>");
    if (this.#row.count > this.#widest.count) this.#widest = this.#row;
    this.#row = outer;
  }

  #complete(place: number, xml: string): void {
    this.#count(xml.length);
    this.#output[place] += xml;
  }
}
