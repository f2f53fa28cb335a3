import { textOf } from "../../expression/text.ts";
import { dictOf, itemsOf } from "../../expression/containers.ts";
import { asText, Bytes, truthOf, type Value } from "../../expression/value.ts";
import { toBase64 } from "../../values/bytes.ts";
import { InputError, locating } from "../../values/errors.ts";
import { shown } from "../../values/expect.ts";
import { msg } from "../../values/words.ts";
import type { Piece, Workshop } from "./compiled.ts";
import { shownMark } from "./directives.ts";
import type { HtmlElement } from "./html-parse.ts";
import { attributeHtml, attributePart, escapeHtml, requireInert } from "./html-safety.ts";
import { type Slot, slotOf, type Stretch, stretchesOf } from "./html-values.ts";
import { Fitted } from "./picture-frame.ts";
import { translatable } from "./translatable.ts";

const OF_THE_TEMPLATE = /^(xmlns:)?(py|i18n)(:|$)/;
const WORDED = ["alt", "title", "placeholder", "aria-label"];

/** Those that count by being there. */
const FLAGS = ["checked", "selected", "disabled", "readonly", "required", "hidden", "open"];

/** An element's attributes. Those of `py:attrs` come first, since browsers keep the first of a name. */
export function attributePieces(element: HtmlElement): Piece[] {
  const { "py:attrs": computed } = element.attributes;
  const written = Object.entries(element.attributes).filter(([name]) =>
    !OF_THE_TEMPLATE.test(name)
  );
  return [
    ...computed === undefined
      ? []
      : [computedPiece(element, slotOf(`py:attrs="${computed}"`, computed))],
    ...written.flatMap(([name, text]) => piecesOf(element, name, text)),
  ];
}

function piecesOf(element: HtmlElement, name: string, text: string): Piece[] {
  const stretches = stretchesOf(text, name.startsWith("on"));
  const slots = stretches.filter((each) => typeof each !== "string");
  if (!slots.length) {
    const plain = stretches.join("");
    return [` ${name}="`, WORDED.includes(name) ? wordsPiece(plain) : escapeHtml(plain), '"'];
  }
  const source = `${name}="${text}"`;
  locating(() => shownMark(source), () => requireInert(element, name, startOf(stretches)));
  return [{
    kind: "markup",
    source,
    values: slots.map(({ value }) => value),
    make: (values, workshop) => filled(element.tag, name, stretches, values, workshop),
  }];
}

/** The template's own text, in the language of the report. */
export function wordsPiece(stretch: string): Piece {
  const [words, original] = [translatable(stretch), escapeHtml(stretch)];
  if (!words) return original;
  const { before, text, after } = words;
  return { kind: "text", text, original, write: (it) => before + escapeHtml(it) + after };
}

function startOf([first]: readonly Stretch[]): string {
  return typeof first === "string" ? first : "";
}

/** An attribute that is nothing but an empty value is left out. */
async function filled(
  tag: string,
  name: string,
  stretches: readonly Stretch[],
  values: readonly Value[],
  { meter, album }: Workshop,
): Promise<string> {
  if (stretches.length === 1) {
    const only = values[0] instanceof Fitted ? values[0].file : values[0];
    const isPicture = tag === "img" && name === "src";
    if (isPicture || FLAGS.includes(name) ? !truthOf(only) : only === null) return "";
    if (isPicture && only instanceof Bytes) {
      const { mediaType, content } = await album.add(only);
      return ` src="data:${mediaType};base64,${toBase64(content)}"`;
    }
  }
  const pending = values.toReversed();
  let [own, whole] = ["", ""];
  for (const stretch of stretches) {
    if (typeof stretch === "string") [own, whole] = [own + stretch, whole + stretch];
    else whole += attributePart(name, own, textOf(pending.pop() ?? "", meter));
  }
  return attributeHtml(tag, name, startOf(stretches), whole);
}

function computedPiece(element: HtmlElement, slot: Slot): Piece {
  return {
    kind: "markup",
    source: slot.source,
    values: [slot.value],
    async make([given], workshop) {
      const { meter } = workshop;
      const pairs = given instanceof Map ? given : dictOf(itemsOf(given ?? [], meter), meter);
      let html = "";
      for (const [key, value] of pairs) {
        const name = asText(key).toLowerCase();
        if (!/^[a-z][\w:.-]*$/.test(name)) {
          throw new InputError(msg("{name} is no attribute.", { name: shown(name) }));
        }
        requireInert(element, name, "");
        html += await filled(element.tag, name, [slot], [value], workshop);
      }
      return html;
    },
  };
}
