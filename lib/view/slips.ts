// Loaded on first use, with the XML libraries.
import type { Call } from "../call/call.ts";
import { searchRead } from "../orm/read/read.ts";
import type { Model } from "../registry/model.ts";
import { entryOf, own } from "../values/collections.ts";
import { shown } from "../values/expect.ts";
import { didYouMean } from "../values/nearest.ts";
import { childElements, type Element } from "../wire/xml-document.ts";
import { mendFor, problemWithValue, type Referents } from "./attribute-values.ts";
import type { Inspector } from "./compose.ts";
import type { Layer } from "./lineage.ts";
import { ROOTS, type Tag, type Tags, XPATH } from "./vocabulary.ts";

/** Something in a view that a client would stumble over, or pass over without a word. */
interface Slip {
  readonly element: Element;
  readonly problem: string;
}

/** An inspector that reports each slip once, for the layer that brought it into the view. */
export async function slipFinder(
  call: Call,
  report: (problem: string, layer: Layer, model: Model | undefined) => void,
): Promise<Inspector> {
  const iconModel = call.registry.model("ir.ui.icon");
  const stored = await searchRead(call.system, iconModel, { domain: [] }, ["name"]);
  const icons = stored.map(({ name }) => String(name));
  const reported = new WeakMap<Element, Set<string>>();
  return ({ model, layer, root, source }) => {
    const referents = { model, icons };
    const changes = source === root ? [] : childElements(source);
    const slips = [
      ...changes.flatMap((change) => slipsOfAttributes(change, XPATH, referents)),
      ...slipsIn(root, referents),
    ];
    for (const { element, problem } of slips) {
      // What a model lacks of a borrowed view is left out, but its root has to fit.
      if (layer.isBorrowed && element === root) continue;
      const known = entryOf(reported, element, () => new Set<string>());
      const isNew = !known.has(problem) && !layer.isBorrowed;
      if (isNew) report(`In ${labelOf(element)}, ${problem}`, layer, model);
      known.add(problem);
    }
  };
}

/** The slips of an element and of all below it. `allowed` has the tags that may stand there. */
export function slipsIn(element: Element, referents: Referents, allowed: Tags = ROOTS): Slip[] {
  const tag = own(allowed, element.tagName);
  if (!tag) return [{ element, problem: strayTag(element, Object.keys(allowed)) }];
  const slips = [
    ...slipsOfAttributes(element, tag, referents),
    ...childElements(element).flatMap((child) => slipsIn(child, referents, tag.holds ?? {})),
  ];
  // What seems to be missing may only be misspelt.
  return slips.length ? slips : lackingTags(element, tag);
}

function lackingTags(element: Element, { mustHold = [] }: Tag): Slip[] {
  const held = childElements(element).map(({ tagName }) => tagName);
  return mustHold.filter((name) => !held.includes(name))
    .map((name) => ({ element, problem: `a <${name}> is missing. Add one.` }));
}

function strayTag({ tagName, parentElement }: Element, allowed: readonly string[]): string {
  const place = parentElement ? `<${parentElement.tagName}> holds` : "a view starts with";
  return `the tag is wrong: ${place} no ${shown(tagName)}.${mendFor(tagName, allowed)}`;
}

function slipsOfAttributes(element: Element, tag: Tag, referents: Referents): Slip[] {
  const problems = [...element.attributes].flatMap(({ name, value }) => {
    const takes = own(tag.attributes, name);
    if (!takes) return strayAttribute(name, tag);
    // Clients take an empty value for none, and that is how an inheriting view takes one back.
    const problem = value && problemWithValue(element, value, takes, referents);
    return problem ? `${name}=${shown(value)}: ${problem}` : [];
  });
  if (tag.needs && !element.getAttribute(tag.needs)) {
    problems.push(`the attribute "${tag.needs}" is missing. Add it.`);
  }
  return problems.map((problem) => ({ element, problem }));
}

function strayAttribute(name: string, { attributes }: Tag): string {
  const mend = didYouMean(name, Object.keys(attributes)) || " Take it out.";
  return `there is no attribute ${shown(name)}.${mend}`;
}

/** Enough of an element to find it in the XML. */
function labelOf(element: Element): string {
  const key = ["name", "id", "expr", "string"].find((name) => element.hasAttribute(name));
  return `<${element.tagName}${key ? ` ${key}=${shown(element.getAttribute(key))}` : ""}>`;
}
