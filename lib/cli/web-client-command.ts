import { resolve } from "node:path";
import type { Command } from "./command.ts";

export const WEB_CLIENT: Command = {
  summary: "Write the web client and the API's reference as files for a static host",
  arguments: ["FOLDER"],
  options: {
    api: { value: "URL", help: "The server's address, without the database's name. Required." },
    region: { value: "REGION", help: "On Supabase, the database's region, such as eu-west-1" },
  },
  async run({ settings: { databaseName } }, [folder], { api = "", region }) {
    const { remoteAt } = await import("../web-client/remote.ts");
    const { staticSite } = await import("../web-client/static-site.ts");
    const { writeSite } = await import("../web-client/folder.ts");
    const remote = remoteAt(String(api), region?.toString());
    const site = await staticSite(remote);
    await writeSite(resolve(folder), site);
    console.log(`Wrote ${site.size} files to ${folder}, for the server at ${remote.api}.`);
    console.log("Put them on a static host, and add its origin to the server's CORS_ORIGINS.");
    // A base path may have the same name.
    if (new URL(remote.api).pathname.endsWith(`/${databaseName}`)) {
      console.log(`Warning: if "${databaseName}" is the database's name, leave it out of --api.`);
    }
  },
};
