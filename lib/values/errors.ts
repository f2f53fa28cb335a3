import { worded } from "./words.ts";

/** The protocol calls every kind of user error `UserError`. This header of the answer says which. */
export const ERROR_KIND_HEADER = "x-littoral-error";

/**
 * A refusal that the user can act on. The client shows it in a dialog; the call changes nothing.
 * A plain text is translated by itself; one with values takes `msg`.
 */
export class UserError extends Error {
  override name = "UserError";

  readonly description: string;

  constructor(message: string, description: string = "") {
    super(worded(message));
    this.description = worded(description);
  }
}

/** An argument is malformed: a wrong type, an unknown name, a value out of range. */
export class InputError extends UserError {
  override name = "InputError";
}

/** A record breaks a rule of its model. */
export class ValidationError extends UserError {
  override name = "ValidationError";
}

/** The user lacks a right. */
export class AccessError extends UserError {
  override name = "AccessError";
}

/** A record does not exist. */
export class MissingError extends UserError {
  override name = "MissingError";
}

/** The connection broke during COMMIT. Never a 503, because clients repeat those by themselves. */
export class CommitInDoubt extends UserError {
  override name = "CommitInDoubt";

  constructor() {
    super(
      "The connection to the database was lost while saving.",
      "The change may or may not have been saved. Check before you repeat it.",
    );
  }
}

/** A question that the user must confirm before the call can go through. */
export class UserWarning extends Error {
  override name = "UserWarning";

  readonly description: string;

  constructor(readonly key: string, message: string, description: string = "") {
    super(worded(message));
    this.description = worded(description);
  }
}

/** A record changed after the caller read it. */
export class ConcurrencyError extends Error {
  override name = "ConcurrencyError";

  constructor(message: string = "", options?: ErrorOptions) {
    super(worded(message), options);
  }
}

/** A login needs one more answer, such as the password. */
export class LoginChallenge extends Error {
  override name = "LoginChallenge";

  constructor(readonly parameter: string, prompt: string) {
    super(prompt);
  }
}

/** A call that is turned away with an HTTP status instead of an answer. */
export class Refusal extends Error {
  override name = "Refusal";

  constructor(
    readonly status: number,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}

/** A module or a setting is wrong. The message names the place and the mend. */
export class SetupError extends Error {
  override name = "SetupError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Its message, and under that its description. */
export function fullText({ message, description }: UserError | UserWarning): string {
  return `${message}\n${description}`.trim();
}

/** Runs `work`, and says where an input error that it raises arose. */
export function locating<T>(place: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${place()}: ${error.message}`;
    throw error;
  }
}

/** A fault in a module's code. Its message holds no value, so the log may show it. */
export class Slip extends Error {
  override name = "Slip";
}
