import type { Call } from "../../call/call.ts";
import { warn } from "../../call/warnings.ts";
import { isLink } from "../../registry/model.ts";
import { enumerate } from "../../values/text.ts";
import { msg } from "../../values/words.ts";
import { columnsOf, type ColumnTree } from "./column-tree.ts";
import { asTyped, type InputTable, placeOfCells, secretsAmong } from "./input-table.ts";

/** As a spreadsheet saves the bar code 4006381333931: `4.00638E+12`, or with a comma. */
const SHORTENED = /^\s*-?\d(?:[.,]\d+)?E\+\d{2,3}\s*$/i;

function isShortened(cell: unknown): boolean {
  return typeof cell === "string" && SHORTENED.test(cell);
}

/** Warns of texts that a spreadsheet took for numbers. One warning stands for all of them. */
export async function warnOfShortened(
  call: Call,
  table: InputTable,
  tree: ColumnTree,
): Promise<void> {
  const columns = columnsOf(tree).filter(({ field }) =>
    field.type.column === "text" && !field.selection && !isLink(field)
  );
  const secrets = secretsAmong(columns);
  const places = table.rows.flatMap((cells, row) =>
    columns.filter(({ at }) => isShortened(asTyped(cells[at])))
      .map(({ at }) => placeOfCells(table, row, [at], secrets))
  );
  if (!places.length) return;
  const [first, ...others] = places;
  const mend = msg("Format the column as text, and enter or paste its values again.");
  const cells = enumerate(others.map((place) => `(${place})`));
  await warn(
    call,
    places,
    msg("{place}: A spreadsheet seems to have shortened this text as a number, and lost digits.", {
      place: first,
    }),
    others.length ? `${mend}\n${msg("Likewise: {cells}.", { cells })}` : mend,
  );
}
