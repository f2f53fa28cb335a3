// Shorter values, such as 1 or UTC, are in every message and are no secrets.
const SHORTEST = 8;

/** Takes the values, and the passwords of those that are URLs, out of another program's words. */
export function redact(text: string, values: readonly (string | undefined)[]): string {
  const given = values.filter((value) => value !== undefined);
  const passwords = given.flatMap((value) => /^\w+:\/\/[^:/]*:(.+)@/.exec(value)?.[1] ?? []);
  const secrets = [...given, ...passwords, ...passwords.map(decoded)]
    .filter((secret) => secret.length >= SHORTEST)
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1)])
    .sort((one, other) => other.length - one.length);
  return secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), text);
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
