// Where Tryton's system models and ours differ, so that its files load unchanged.
import { type Dictionary, own } from "../../values/collections.ts";
import { InputError } from "../../values/errors.ts";
import { type Element, serializeXml } from "../../wire/xml-document.ts";
import { contentOf, fieldAttributes } from "./elements.ts";
import { parseFile, type Source } from "./source.ts";
import { evaluated } from "./values.ts";

/** Models that only matter to features that are absent. Their records are passed over. */
export const IDLE_MODELS = [
  "ir.sequence.type-res.group",
  "ir.module.config_wizard.item",
];

/** Models that one of ours stands for. All our sequences are strict: they have no gaps. */
export const MERGED_MODELS: Record<string, string> = { "ir.sequence.strict": "ir.sequence" };

/** Gives the values that one `<field>` stands for. */
type Reader = (source: Source, element: Element) => Promise<Dictionary> | Dictionary;

const idle: Reader = () => ({});

/** What Tryton keeps in a button's row, and the code says here. */
const buttonText: Reader = (_, element) => ({
  [fieldAttributes(element).name]: contentOf(element).trim(),
});

function textIn(element: Element): string {
  const { name, ref, eval: code, search } = fieldAttributes(element);
  const text = contentOf(element).trim();
  if (ref || code || search || !text) throw new InputError(`Give the field "${name}" a text.`);
  return text;
}

/** The file that a view's `name` stands for. */
export function viewFileOf(element: Element): string {
  return `view/${textIn(element)}.xml`;
}

function archOf(xml: string): Dictionary {
  return { data: serializeXml(parseFile(xml)) };
}

/** `module/book.odt`. Another module's folder is taken to stand beside this one's. */
async function template(source: Source, element: Element): Promise<Dictionary> {
  const report = textIn(element);
  const [module, ...rest] = report.split("/");
  if (!rest.length) throw new InputError(`Write the path as ${source.module}/${report}.`);
  const path = module === source.module ? rest.join("/") : `../${report}`;
  return { report, report_content: await source.bytes(path) };
}

const READERS: Record<string, Record<string, Reader>> = {
  "ir.ui.view": {
    name: (source, element) => source.text(viewFileOf(element), archOf),
    arch: (_, element) => archOf(textIn(element).replace(/^<\?xml\s[^>]*\?>/, "")),
  },
  "ir.ui.icon": {
    path: (source, element) => source.text(textIn(element), (svg) => ({ icon: svg.trim() })),
    sequence: idle,
  },
  "ir.action.report": {
    report: template,
    template_extension: idle,
    extension: (_, element) => contentOf(element).trim() === "pdf" ? { extension: "pdf" } : {},
    direct_print: idle,
    translatable: idle,
    record_name: idle,
  },
  "ir.model.button": { string: buttonText, help: buttonText, confirm: buttonText },
  "ir.sequence.type": { code: idle, groups: idle },
};

/** How a field of one of Tryton's system models is read, if not as any other. */
export function readerOf(model: string, element: Element): Reader | undefined {
  const { name, search } = fieldAttributes(element);
  const namesModel = model.startsWith("ir.") && (name === "model" || name === "field");
  return namesModel && search ? namesSearched : own(own(READERS, model) ?? {}, name);
}

/** Older files search for the row of a model or a field, where newer ones give its name. */
async function namesSearched(source: Source, element: Element): Promise<Dictionary> {
  const { name, search } = fieldAttributes(element);
  const domain = await evaluated(source, search!);
  const clauses: unknown[][] = Array.isArray(domain) ? domain.filter(Array.isArray) : [];
  const operand = (...paths: unknown[]): unknown =>
    clauses.find(([path, operator]) => paths.includes(path) && operator === "=")?.[2];
  const values = name === "model"
    ? { model: operand("model", "name") }
    : { model: operand("model", "model.model", "model.name"), field: operand("name") };
  if (Object.values(values).includes(undefined)) {
    throw new InputError(`Give the ${name} by its name, as the text of this field.`);
  }
  source.loading.registry.model(values.model);
  return values;
}
