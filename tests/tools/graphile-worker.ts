export { makeWorkerUtils, runOnce } from "npm:graphile-worker@0.18.0";
