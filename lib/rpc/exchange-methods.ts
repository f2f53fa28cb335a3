// Import and export load on first use, which keeps start-up short.
import { guardFormula, unguardFormula } from "../exchange/spelling/formulas.ts";
import { headingOf } from "../exchange/paths.ts";
import type { InputTable } from "../exchange/import/input-table.ts";
import type { Call } from "../call/call.ts";
import { bounded, searchIds } from "../orm/read/search.ts";
import type { Model } from "../registry/model.ts";
import { anything, boolean, count, ids, list, optional, text } from "../values/expect.ts";
import { checkLimit } from "../values/limits.ts";
import { msg, phrasebook } from "../values/words.ts";
import { type Procedure, procedure } from "./procedure.ts";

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

async function tableOf(call: Call, paths: string[], rows: unknown[][]): Promise<InputTable> {
  const { dialectOfCall } = await import("../exchange/import/dialects.ts");
  return {
    paths,
    headings: paths,
    rows: isForFile(call) ? withTexts(rows, unguardFormula) : rows,
    dialect: dialectOfCall(phrasebook().language, isForFile(call)),
    placeOf: (row) => msg("Row {row}", { row: row + 1 }),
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
    const languages = call.catalog.languages.all;
    if (asked.header) rows.unshift(asked.paths.map((path) => headingOf(model, path, languages)));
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
        checkLimit("changed records per call", rows.length);
        const { importTable } = await import("../exchange/import/import.ts");
        const table = await tableOf(call, paths, rows);
        const { created, updated } = await importTable(call, model, table);
        return created + updated;
      },
    ),
  };
}
