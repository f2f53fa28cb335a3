import type { Call } from "../../call/call.ts";
import { mistake } from "../../registry/mistake.ts";

/** What a migration goes through with, but tells its user. */
export class Cautions extends Set<string> {}

export function caution(call: Call, text: string): void {
  call.work.of(Cautions).add(text);
}

/** A slip that the first release let pass: a strict module is refused, and any other is warned. */
export function doubt(call: Call, module: string, place: string, problem: string): void {
  const error = mistake(module, place, problem);
  if (call.registry.isStrict(module)) throw error;
  caution(call, error.message);
}
