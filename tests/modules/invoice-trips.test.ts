import { newBusiness } from "../bench/business-data.ts";
import { askTotals, complete, listProducts, post, save } from "../bench/business-workloads.ts";
import { Client } from "../support/client.ts";
import { Proxy } from "../support/proxy.ts";
import { same } from "../support/same.ts";
import { migratedDatabase, Site } from "../support/site.ts";

Deno.test("a clerk's round trips, in French, do not grow with an invoice's lines", async () => {
  await using proxy = await Proxy.open(await migratedDatabase());
  await using site = await Site.open(undefined, { DATABASE_POOL: "1" }, proxy.url);
  const firm = await newBusiness(site, 80);
  const clerk = new Client(site.visitor.base, site.app.fetch, firm.authorization);
  // The workloads send the context themselves.
  const caller = { send: clerk.send.bind(clerk), call: clerk.send.bind(clerk) };
  const measure = async (lines, count = (work) => proxy.count(work)) => {
    let id;
    return {
      products: await count(() => listProducts(caller, firm)),
      autocomplete: await count(() => complete(caller, firm, "ferr")),
      on_change: await count(() => askTotals(caller, firm, lines, 0)),
      save: await count(async () => id = await save(caller, firm, lines, 0)),
      post: await count(() => post(caller, firm, id)),
    };
  };
  // A server's first call in a language loads its catalogue.
  await measure(1, (work) => work());
  const trips = { products: 1, autocomplete: 1, on_change: 1, save: 4, post: 5 };
  same({ 20: await measure(20), 40: await measure(40) }, { 20: trips, 40: trips });

  const rows = await listProducts(caller, firm);
  same([rows.length, rows[0].name], [80, "Ancre 11"]);
});
