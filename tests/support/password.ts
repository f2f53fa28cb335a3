import { scryptSync } from "node:crypto";
import { direct } from "./database.ts";

export const PASSWORD = "a-long-password";

// A hash names its own cost. The product's takes a quarter of a second to make or to check.
const QUICK_HASH = `scrypt$2$1$1$salt$${
  scryptSync(PASSWORD, "salt", 32, { N: 2, r: 1, p: 1 }).toString("hex")
}`;

/** Gives a user the usual password, in a form that a login checks at once. */
export async function setQuickPassword(url: string, login: string): Promise<void> {
  await direct(
    url,
    "update littoral.res_user set password = $1 where login = $2",
    QUICK_HASH,
    login,
  );
}
