import type { ConnectionError } from "./errors.ts";

/** What drivers, servers and poolers say, and what to do about it. */
const MENDS: readonly [RegExp, string][] = [
  [/not valid for|NotValidForName|altnames/i, "Use the host name that the certificate has."],
  [
    /certificate|UnknownIssuer/i,
    "Set DATABASE_CA to the text of the database's certificate authority.",
  ],
  [
    /tenant or user/i,
    "Through Supabase's pooler the user is postgres.PROJECT, and the host that of the project's region.",
  ],
  [
    /no encryption|SSL (off|connection is required)/i,
    "Set DATABASE_CA, or add sslmode=require to DATABASE_URL.",
  ],
  [/not (offer TLS|support SSL)/i, "Turn TLS on there, or take DATABASE_CA and sslmode away."],
  [
    /password|role ".*" does not exist|pg_hba/i,
    "Check the user and the password in DATABASE_URL. Special characters need percent-encoding.",
  ],
  [/database ".*" does not exist/i, "Create it, or check its name in DATABASE_URL."],
  [/too many|max client|connection slots/i, "Lower DATABASE_POOL, or go through a pooler."],
  [/ENOTFOUND|EAI_AGAIN|lookup/i, "Check the host in DATABASE_URL."],
  [
    /REFUSED|UNREACH|TIMEOUT|timed out/i,
    "Check that the database runs, and the host and the port in DATABASE_URL.",
  ],
];

/** Why the database could not be reached, and the mend if one is known. It never holds a password. */
export function withMend({ message }: ConnectionError): string {
  const [, mend = ""] = MENDS.find(([symptom]) => symptom.test(message)) ?? [];
  return `${message.replace(/\.?$/, ".")} ${mend}`.trim();
}
