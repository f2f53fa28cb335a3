// Loaded on first use, with the library and its font.
import type { FontFiles } from "../declarations/module.ts";
import { type Dictionary, withoutUndefined } from "../values/collections.ts";
import { messageOf } from "../values/errors.ts";
import { localeOf } from "../values/language.ts";
import { checkLimit } from "../values/limits.ts";
import { phrasebook } from "../values/words.ts";
import { Typesetter } from "./fonts.ts";
import { type Block, isStack, type Layout, type TableColumn, textsIn } from "./layout.ts";
import { pdfmake } from "./library.ts";
import { damagedPicture, dataOf } from "./picture.ts";

const MARGIN = 48;
const FONT_SIZE = 9.5;
const LINE_HEIGHT = 13;

/** Setting up a document takes about as long as so many texts. */
const TEXTS_A_DOCUMENT = 120;

/** What one call has drawn so far. */
export class Printed {
  texts = 0;
}

/** The PDF of a layout, and the characters in it that no font has. */
export async function drawPdf(
  layout: Layout,
  fonts: readonly FontFiles[],
  printed: Printed,
): Promise<{ content: Uint8Array; missing: string[] }> {
  const { title, content, footer, paper = "A4", landscape } = layout;
  const sampleFooter = footer?.(1, 1);
  const texts = textsIn([content, sampleFooter]);
  checkLimit("texts per print", printed.texts += texts.length + TEXTS_A_DOCUMENT);
  const setter = await Typesetter.of(texts, fonts);
  const document = pdfmake.createPdf({
    info: { title, creator: "Littoral", producer: "Littoral" },
    language: localeOf(phrasebook().language),
    pageSize: paper,
    pageOrientation: landscape ? "landscape" : "portrait",
    pageMargins: [MARGIN, MARGIN, MARGIN, MARGIN + LINE_HEIGHT * linesIn(sampleFooter, 90)],
    defaultStyle: { font: setter.usual, fontSize: FONT_SIZE, lineHeight: 1.15 },
    content: nodeOf(content, setter),
    footer: footer &&
      ((page: number, pages: number) => ({
        stack: [nodeOf(footer(page, pages), setter)],
        margin: [MARGIN, MARGIN / 3, MARGIN, 0],
      })),
  });
  const bytes = await document.getBuffer().catch((error: unknown) => {
    throw /^Invalid (image|filter)/.test(messageOf(error)) ? damagedPicture() : error;
  });
  return { content: new Uint8Array(bytes), missing: [...setter.missing] };
}

/** About how many lines a block takes, at so many characters a line. */
function linesIn(block: Block, width: number): number {
  const lines = textsIn(block).flatMap((text) => text.split("\n"));
  return lines.reduce((sum, line) => sum + Math.max(1, Math.ceil(line.length / width)), 0);
}

function nodeOf(block: Block, setter: Typesetter): Dictionary {
  if (!block) return { stack: [] };
  if (typeof block === "string") return { text: setter.runs(block) };
  const all = (blocks: readonly Block[]): Dictionary[] =>
    blocks.filter(Boolean).map((each) => nodeOf(each, setter));
  if (isStack(block)) return { stack: all(block) };
  const { bold, size, color, align, above, width } = block;
  const style = withoutUndefined({
    bold,
    fontSize: size,
    color,
    alignment: align,
    marginTop: above,
    width,
  });
  if ("text" in block) return { ...style, text: setter.runs(block.text) };
  if ("stack" in block) {
    return { ...style, stack: all(block.stack), unbreakable: block.unbroken && fitsAPage(block) };
  }
  if ("columns" in block) return { ...style, columns: all(block.columns), columnGap: 24 };
  if ("picture" in block) {
    return { ...style, stack: [{ image: dataOf(block.picture), fit: [...block.fit] }] };
  }
  return { ...style, stack: tableOf(block.table, block.rows, block.ruled ?? true, setter) };
}

/** What is kept together and is taller than a page would be cut off. */
function fitsAPage(block: Block): boolean {
  return linesIn(block, 30) < 30;
}

function tableOf(
  columns: readonly TableColumn[],
  rows: readonly (readonly Block[])[],
  isRuled: boolean,
  setter: Typesetter,
): Dictionary[] {
  const headerRows = columns.some(({ heading }) => heading) ? 1 : 0;
  const headings = columns.map(({ heading = "" }): Block => ({ text: heading, bold: true }));
  const body = [...headerRows ? [headings] : [], ...rows].map((row) =>
    columns.map(({ align, width }, at) => ({
      ...withoutUndefined({ alignment: align }),
      noWrap: width === "auto",
      ...nodeOf(row[at], setter),
    }))
  );
  const padding = isRuled ? 4 : 1.5;
  return !body.length ? [] : [{
    table: {
      body,
      headerRows,
      keepWithHeaderRows: rows.length && fitsAPage(rows[0]) ? headerRows : 0,
      dontBreakRows: rows.every(fitsAPage),
      widths: columns.map(({ width }) => width ?? "*"),
    },
    layout: {
      hLineWidth: (at: number) => !isRuled || !at ? 0 : at === headerRows ? 1 : 0.4,
      hLineColor: (at: number) => at === headerRows ? "#444444" : "#cccccc",
      vLineWidth: () => 0,
      paddingLeft: (at: number) => at ? 8 : 0,
      paddingRight: (at: number) => at < columns.length - 1 ? 8 : 0,
      paddingTop: () => padding,
      paddingBottom: () => padding,
    },
  }];
}
