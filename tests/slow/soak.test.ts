import assert from "node:assert/strict";
import { audit } from "../bench/soak-audit.ts";
import { runSoak } from "../bench/soak-run.ts";
import { direct } from "../support/database.ts";
import { Postgres } from "../support/postgres.ts";

const first = (table) => `id = (select min(id) from "${table}")`;

/** Each is the audit's list, what it must then say, and the damage. They add up. */
const DAMAGE = [
  ["tasks", /is there 0 times/, `delete from ledger_entry where ${first("ledger_entry")}`],
  [
    "tasks",
    /is there 2 times/,
    `insert into ledger_entry (create_date, source)
    select now(), source from ledger_entry where ${first("ledger_entry")}`,
  ],
  ["tasks", /is failed/, `update ir_queue set state = 'failed' where ${first("ir_queue")}`],
  ["numbers", /is there 0 times/, "update ir_sequence set number_next = number_next + 1"],
  [
    "numbers",
    /INV-0001 is there 2 times/,
    `insert into invoice_invoice (create_date, type, state, number, company, party, currency)
    select now(), type, state, number, company + 1, party, currency
    from invoice_invoice where number = 'INV-0001'`,
  ],
  ["writes", /not whole.*"lines":1/, `delete from invoice_line where ${first("invoice_line")}`],
  ["writes", /lost some of/, "delete from invoice_invoice"],
];

Deno.test("a soak, in which servers, drains and PostgreSQL are killed", async (t) => {
  const postgres = await Postgres.start();
  try {
    const { sales, failures } = await runSoak(postgres, { kills: 14, restarts: 2 });

    await t.step("loses and doubles no write, number or task", async () => {
      const broken = { ...await audit(postgres.url, sales), failures };
      assert.deepEqual(broken, { writes: [], numbers: [], tasks: [], failures: [] });
    });

    await t.step("has an audit that sees each kind of damage", async () => {
      const unguarded = "set search_path = littoral; set session_replication_role = replica";
      for (const [list, complaint, damage] of DAMAGE) {
        await direct(postgres.url, `${unguarded}; ${damage}`);
        assert.match((await audit(postgres.url, sales))[list].join("\n"), complaint, damage);
      }
    });
  } finally {
    await postgres.remove();
  }
});
