import { DatabaseError } from "../db/errors.ts";
import { SetupError, UserError } from "../values/errors.ts";

/** The error for a wrong declaration. */
export function mistake(module: string, place: string, problem: string): SetupError {
  return new SetupError(`Module ${module}, ${place}: ${problem}`);
}

/** Runs a check, and turns its failure into an error that names the module and the place. */
export async function blaming(module: string, place: string, check: () => unknown): Promise<void> {
  try {
    await check();
  } catch (error) {
    const isTheirs = error instanceof UserError || error instanceof SetupError ||
      error instanceof DatabaseError && error.code.startsWith("42");
    throw isTheirs ? mistake(module, place, error.message) : error;
  }
}
