// deno-lint-ignore-file

import { library } from "littoral/modules/library";
import { createApp, serve } from "littoral/server";
import { webClient } from "littoral/web-client";

await serve(createApp({ modules: [library], routes: [webClient] }), { drains: true });
