import { callOf } from "../orm/env.ts";
import type { Env } from "../typing/env.ts";
import type { MailFile } from "../values/mail.ts";
import { executeReport, type Report } from "./execute.ts";

/** Prints records with the report of that name, as a file to mail or to keep. */
export function printReport(
  env: Env,
  name: string,
  records: readonly { readonly id: number }[],
): Promise<MailFile> {
  const call = callOf(env);
  return call.watch(executeReport(call, name, records.map(({ id }) => id)).then(asFile));
}

export function asFile({ name, extension, content }: Report): MailFile {
  return { name: `${name}.${extension}`, content };
}
