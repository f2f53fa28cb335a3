import assert from "node:assert/strict";
import { Client, refused } from "../support/client.ts";
import { postMessage, useTool } from "../support/mcp.ts";
import { newFirm } from "../support/invoicing.ts";
import { same } from "../support/same.ts";
import { suite } from "../support/site.ts";

suite("a read-only API key", undefined, async (test, site) => {
  const { clerk, party, posted, line } = await newFirm(site);
  const invoice = await posted({}, [line()]);
  const { id, key } = await clerk.model("res.user.api_key").issue("Assistant", true);
  const reader = new Client(site.visitor.base, site.app.fetch, `Bearer ${key}`, clerk.context);
  const invoices = reader.model("invoice.invoice");
  const rest = (method, path, body?) => reader.request(`/main/rest/${path}`, { method, body });

  test("reads, exports, prints and fills in forms", async () => {
    same(await invoices.one(invoice, "state"), "posted");
    same(await invoices.export_data([invoice], ["number"]), [["INV-0001"]]);
    same((await reader.call("report.invoice.invoice.execute", [invoice], {}))[0], "pdf");
    await invoices.on_change({ party }, ["party"]);
    same((await rest("GET", `model/invoice.invoice/${invoice}`)).status, 200);
    same(await useTool(reader, "totals", { model: "invoice.invoice" }), { groups: [{ count: 1 }] });
  });

  test("is offered no tool that writes", async () => {
    const { result } = await (await postMessage(reader, "tools/list")).json();
    same(result.tools.map(({ name }) => name), [
      "list_models",
      "describe_model",
      "search",
      "totals",
    ]);
  });

  test("changes nothing, on any route, not even itself", async () => {
    for (
      const change of [
        () => invoices.create([{ party }]),
        () => invoices.copy([invoice], {}),
        () => invoices.send([invoice]),
        () => invoices.import_data(["comment"], [["Hello"]]),
        () => reader.wizard("invoice.pay", "invoice.invoice", [invoice]),
        () => reader.model("res.user").set_preferences({ signature: "Mine" }),
        () => reader.model("res.user.api_key").write([id], { read_only: false }),
      ]
    ) await refused(change(), /can only read/);
    for (
      const [method, path] of [
        ["POST", "model/invoice.invoice"],
        ["DELETE", `model/invoice.invoice/${invoice}`],
        ["POST", "wizard/invoice.pay"],
        ["POST", "import/invoice.invoice"],
      ]
    ) {
      const response = await rest(method, path, "{}");
      same([response.status, (await response.json()).detail], [403, "This API key can only read."]);
    }
    await assert.rejects(
      useTool(reader, "create", { model: "invoice.invoice", values: { party } }),
      /can only read/,
    );
  });

  test("writes once an administrator has allowed it", async () => {
    await site.admin.model("res.user.api_key").write([id], { read_only: false });
    assert(await invoices.make({ party }));
  });
});
