// Import and export load on first use, which keeps start-up short.
import { guardFormula, unguardFormula } from "../exchange/spelling/formulas.ts";
import { headingOf } from "../exchange/paths.ts";
import type { InputTable } from "../exchange/import/input-table.ts";
import type { Call } from "../call/call.ts";
import { searchIds } from "../orm/read/search.ts";
import type { Model } from "../registry/model.ts";
import { anything, boolean, count, ids, list, optional, text } from "../values/expect.ts";
import { type Procedure, procedure } from "./procedure.ts";
import { bounded } from "./record-methods.ts";

const paths = list(text);
const header = optional(boolean);

/**
 * Tryton's clients name themselves in the context. They copy cells to and from a file as they are,
 * formulas included, whereas a program wants the bare values.
 */
function isForFile(call: Call): boolean {
  return typeof call.context.client === "string";
}

function withTexts(rows: unknown[][], change: (text: string) => string): unknown[][] {
  return rows.map((row) => row.map((cell) => typeof cell === "string" ? change(cell) : cell));
}

function tableOf(call: Call, paths: string[], rows: unknown[][]): InputTable {
  return {
    paths,
    headings: paths,
    rows: isForFile(call) ? withTexts(rows, unguardFormula) : rows,
    // The web client exports 1234.5 as "1,234.5".
    dialect: { numberStyles: [isForFile(call) ? "." : "plain"], dateOrders: [], timeZone: "UTC" },
    placeOf: (row) => `Row ${row + 1}`,
  };
}

/** The methods behind the clients' Import and Export dialogs. */
export function exchangeMethods(model: Model): Record<string, Procedure> {
  const answer = async (
    call: Call,
    ids: number[],
    asked: { paths: string[]; header?: boolean },
  ): Promise<unknown[][]> => {
    const { exportRecords } = await import("../exchange/export.ts");
    const rows = await exportRecords(call, model, ids, asked.paths);
    if (asked.header) rows.unshift(asked.paths.map((path) => headingOf(model, path)));
    return isForFile(call) ? withTexts(rows, guardFormula) : rows;
  };
  return {
    export_data: procedure(
      "read",
      { ids, paths, header },
      (call, { ids, ...asked }) => answer(call, ids, asked),
    ),
    export_data_domain: procedure(
      "read",
      {
        domain: anything,
        paths,
        offset: optional(count),
        limit: optional(count),
        order: anything,
        header,
      },
      async (call, { paths, header, ...query }) => {
        const search = (limit: number): Promise<number[]> =>
          searchIds(call, model, { ...query, limit });
        return await answer(call, await bounded(query.limit, search), { paths, header });
      },
    ),
    import_data: procedure(
      "write",
      { paths, rows: list(list(anything)) },
      async (call, { paths, rows }) => {
        const { importTable } = await import("../exchange/import/import.ts");
        const { created, updated } = await importTable(call, model, tableOf(call, paths, rows));
        return created + updated;
      },
    ),
  };
}
