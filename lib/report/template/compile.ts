import { escapeXml } from "../../values/text.ts";
import {
  childElements,
  type Element,
  isElement,
  type Node,
  parseXml,
} from "../../wire/xml-document.ts";
import { alignDirectives } from "./align-directives.ts";
import { forgetValue } from "./cell-types.ts";
import { merged, type Piece } from "./compiled.ts";
import {
  ancestorsOf,
  CELL,
  elementsNamed,
  hasText,
  openTag,
  REPEATED_COLUMNS,
  repeatsOf,
  ROW,
  tableOf,
} from "./elements.ts";
import { type Marks, takeMarks } from "./read-marks.ts";
import { textRunsIn } from "./text-runs.ts";
import { writerAt } from "./text-xml.ts";
import { undoPrecomputed } from "./undo-precomputed.ts";

const COLUMNS = /^table:table-(column|columns|header-columns|column-group)$/;

/** Turns `content.xml` or `styles.xml` into pieces that can be filled in without parsing. */
export function compilePart(xml: string, isSpreadsheet: boolean): Piece[] {
  const root = parseXml(xml);
  undoPrecomputed(root);
  const marks = takeMarks(root);
  const omitted = alignDirectives(marks);
  const compiler = new Compiler(marks, textRunsIn(root, isSpreadsheet), omitted, isSpreadsheet);
  return merged(['<?xml version="1.0" encoding="UTF-8"?>\n', ...compiler.piecesOf(root)]);
}

/** A comment or a drawing stands in the cell that it is anchored to, but is not its value. */
function isAttached({ tagName }: Element): boolean {
  return tagName === "office:annotation" || tagName.startsWith("draw:");
}

class Compiler {
  /** The elements that have a mark somewhere in them. */
  readonly #marked: ReadonlySet<Node>;
  /** The rows in which cells repeat, and their tables. */
  readonly #elastic: ReadonlySet<Node | undefined>;

  constructor(
    private readonly marks: Marks,
    private readonly texts: ReadonlyMap<Node, Piece>,
    private readonly omitted: ReadonlySet<Node>,
    private readonly isSpreadsheet: boolean,
  ) {
    this.#marked = new Set([...marks.keys()].flatMap(ancestorsOf));
    const rows = [...marks.keys()].flatMap(({ parentNode }) =>
      parentNode?.nodeName === ROW ? [parentNode] : []
    );
    this.#elastic = new Set([...rows, ...rows.map(tableOf)]);
  }

  piecesOf(node: Node): Piece[] {
    const text = this.texts.get(node);
    if (text) return [text];
    if (!isElement(node)) {
      const isText = node.nodeType === node.TEXT_NODE || node.nodeType === node.CDATA_SECTION_NODE;
      return isText ? [escapeXml(node.nodeValue ?? "")] : [];
    }
    if (this.omitted.has(node)) return [];
    if (!node.firstChild) return [`${openTag(node)}/>`];
    const cell = this.#typedCell(node);
    if (cell) return [cell];
    const body = this.#elastic.has(node)
      ? this.#elasticBody(node)
      : this.#sequence(node.childNodes);
    return [`${openTag(node)}>`, ...body, `</${node.tagName}>`];
  }

  /** Undefined unless it is a spreadsheet's cell that takes its type from what is printed in it. */
  #typedCell(cell: Element): Piece | undefined {
    if (!this.isSpreadsheet || cell.tagName !== CELL || !this.#marked.has(cell)) return undefined;
    const children = childElements(cell);
    const body = children.filter((child) => !isAttached(child));
    if (body.some(hasText)) return undefined;
    forgetValue(cell);
    return {
      kind: "cell",
      start: openTag(cell),
      attached: this.#sequence(children.filter(isAttached)),
      body: this.#sequence(body),
    };
  }

  /** Siblings, with those between the marks of a pair gathered under their directive. */
  #sequence(nodes: Iterable<Node>, piecesOf = (node: Node) => this.piecesOf(node)): Piece[] {
    const pending = [...nodes].reverse();
    const untilClose = (): Piece[] => {
      const pieces: Piece[][] = [];
      for (let node = pending.pop(); node; node = pending.pop()) {
        const mark = this.marks.get(node);
        if (mark?.role === "close") break;
        if (!mark) pieces.push(piecesOf(node));
        else if (mark.role === "piece") pieces.push([mark.piece]);
        else if (mark.role === "open") {
          pieces.push([{ ...mark.directive, source: mark.source, body: untilClose() }]);
        } else {
          const write = writerAt(node, this.isSpreadsheet);
          pieces.push([{ kind: "print", source: mark.source, value: mark.value, write }]);
        }
      }
      return merged(pieces.flat());
    };
    return untilClose();
  }

  #elasticBody(element: Element): Piece[] {
    if (element.tagName === ROW) return [{ kind: "row", body: this.#cellsOf(element) }];
    const children = childElements(element);
    const isColumns = ({ tagName }: Element): boolean => COLUMNS.test(tagName);
    const [first, last] = [children.findIndex(isColumns), children.findLastIndex(isColumns)];
    return [
      ...this.#sequence(children.slice(0, Math.max(0, first))),
      { kind: "grid", body: this.#sequence(children.slice(last + 1)) },
    ];
  }

  #cellsOf(row: Element): Piece[] {
    const table = tableOf(row);
    const columns = elementsNamed(table ?? row, "table:table-column").filter((it) =>
      tableOf(it) === table
    );
    let position = 0;
    return this.#sequence(row.childNodes, (cell) => {
      if (!isElement(cell)) return [];
      const count = repeatsOf(cell);
      const xml = columnsBetween(columns, position, position + count);
      position += count;
      return this.omitted.has(cell)
        ? []
        : [{ kind: "columns", xml, count }, ...this.piecesOf(cell)];
    });
  }
}

function columnsBetween(columns: readonly Element[], from: number, to: number): string {
  let position = 0;
  return columns.map((column) => {
    const start = position;
    position += repeatsOf(column);
    const count = Math.min(to, position) - Math.max(from, start);
    if (count <= 0) return "";
    const copy = column.cloneNode(false) as Element;
    copy.setAttribute(REPEATED_COLUMNS, String(count));
    return `${openTag(copy)}/>`;
  }).join("");
}
