import { exportFile, importFile } from "../../lib/rest/exchange.ts";
import type { Asked, Operation } from "../../lib/rest/operation.ts";
import * as records from "../../lib/rest/records.ts";
import { printReport } from "../../lib/rest/reports.ts";
import { cancelWizard, continueWizard, startWizard } from "../../lib/rest/wizards.ts";
import { own } from "../../lib/values/collections.ts";
import { Refusal } from "../../lib/values/errors.ts";
import { methodOf, nothingHere, type RouteContext, takesOnly } from "../context.ts";

const ADDRESSES: Record<string, Record<string, Operation>> = {
  "model/:name": { GET: records.listRecords, POST: records.createRecord },
  "model/:name/on_change": { POST: records.onChange },
  "model/:name/on_change_with": { POST: records.onChangeWith },
  "model/:name/:id": {
    GET: records.getRecord,
    PUT: records.updateRecord,
    DELETE: records.deleteRecord,
  },
  "model/:name/:id/:action": { POST: records.pressButton },
  "import/:name": { POST: importFile },
  "export/:name": { GET: exportFile },
  "wizard/:name": { POST: startWizard },
  "wizard/:name/:id": { DELETE: cancelWizard },
  "wizard/:name/:id/:action": { POST: continueWizard },
  "report/:name/:id": { GET: printReport },
};

const ROUTES = Object.entries(ADDRESSES).map(([address, methods]) => ({
  methods,
  pattern: new RegExp(
    `^${address.replace(":id", "(?<id>\\d+)").replace(/:(\w+)/g, "(?<$1>[^/]+)")}$`,
  ),
}));

interface Target extends Pick<Asked, "name" | "id" | "action"> {
  readonly operation: Operation;
}

/** What the request's method means at an address under `/rest/`. */
export function targetOf(c: RouteContext, address: string): Target {
  const route = ROUTES.find(({ pattern }) => pattern.test(address));
  if (!route) throw nothingHere();
  const operation = own(route.methods, methodOf(c));
  if (!operation) throw takesOnly(c, Object.keys(route.methods));
  const { name, id = "0", action = "" } = route.pattern.exec(address)!.groups!;
  if (Number(id) >= 2 ** 31) throw new Refusal(404, "No id is as large as this.");
  return { operation, name, id: Number(id), action };
}
