import process from "node:process";
import { blameCall } from "../call/awaiting.ts";
import { failureOf, type Log } from "./log.ts";

let log: Log | undefined;
let isListening = false;

/**
 * Keeps a promise that module code forgot to await from ending the process: its call fails instead.
 * With a log, no rejection at all ends it, as befits a server.
 */
export function catchStrayRejections(serverLog?: Log): void {
  log ??= serverLog;
  if (isListening) return;
  isListening = true;
  if (typeof addEventListener === "function") {
    addEventListener(
      "unhandledrejection",
      (event) => isAnswered(event.reason) && event.preventDefault(),
    );
  } else {
    process.on("unhandledRejection", (reason) => {
      if (!isAnswered(reason) && process.listenerCount("unhandledRejection") === 1) throw reason;
    });
  }
}

function isAnswered(reason: unknown): boolean {
  const isBlamed = blameCall(reason);
  log?.({ ...failureOf(reason), cause: "Nothing handles this failure. Is an await missing?" });
  return isBlamed || log !== undefined;
}
