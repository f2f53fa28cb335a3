// Lengths are in points: 72 make an inch.

export type Align = "left" | "center" | "right";

/** It holds for all that a block contains. */
export interface Style {
  readonly bold?: boolean;
  readonly size?: number;
  /** Such as `#267f82`. */
  readonly color?: string;
  readonly align?: Align;
  /** Room to leave above it. */
  readonly above?: number;
  /** Among `columns`: so many points, or what it needs. The others share the rest. */
  readonly width?: number | "auto";
}

/** One column of a table. With a width of `auto`, its cells never wrap. */
export interface TableColumn extends Pick<Style, "align" | "width"> {
  /** The headings are repeated on each page. */
  readonly heading?: string;
}

/** A part of a page. A list is a stack, and what is empty or false takes no room. */
export type Block =
  | string
  | null
  | undefined
  | false
  | readonly Block[]
  | Style
    & (
      | { readonly text: string }
      | { readonly stack: readonly Block[]; readonly unbroken?: boolean }
      | { readonly columns: readonly Block[] }
      /** A PNG or a JPEG, as large as fits in a width and a height. */
      | { readonly picture: Uint8Array; readonly fit: readonly [width: number, height: number] }
      | {
        readonly table: readonly TableColumn[];
        readonly rows: readonly (readonly Block[])[];
        readonly ruled?: boolean;
      }
    );

/** A document. */
export interface Layout {
  readonly title: string;
  readonly content: Block;
  /** At the bottom of every page. Pages count from 1. */
  readonly footer?: (page: number, pages: number) => Block;
  /** A4, unless given. */
  readonly paper?: "A4" | "A5" | "LETTER";
  readonly landscape?: boolean;
}

export function isStack(block: Block): block is readonly Block[] {
  return Array.isArray(block);
}

/** All the texts in a block. */
export function textsIn(block: Block): string[] {
  if (!block) return [];
  if (typeof block === "string") return [block];
  if (isStack(block)) return block.flatMap(textsIn);
  if ("text" in block) return [block.text];
  if ("table" in block) return textsIn([block.table.map(({ heading }) => heading), block.rows]);
  return "picture" in block ? [] : textsIn("stack" in block ? block.stack : block.columns);
}
