// The modules of main.ts, on Cloudflare Workers. `npm install` builds it into dist/.
import { createWorker } from "littoral/workers";
import { modules } from "../../modules/mod.ts";

export default createWorker({ modules });
