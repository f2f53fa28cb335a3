type Kind = "model" | "wizard";

/** The names of what is defined, and that no module has listed since. Only messages use them. */
export const UNLISTED: Readonly<Record<Kind, Set<string>>> = {
  model: new Set(),
  wizard: new Set(),
};

export function markListed(
  kind: Kind,
  listed: readonly { readonly name: string; readonly isExtension: boolean }[] = [],
): void {
  for (const { name, isExtension } of listed) if (!isExtension) UNLISTED[kind].delete(name);
}

/** Why a name is missing, if the reason is that its module leaves it out. */
export function leftOut(kind: Kind, name: unknown): string | undefined {
  if (typeof name !== "string" || !UNLISTED[kind].has(name)) return;
  return `the ${kind} ${name} is defined, but no module lists it. Add it to its module's \`${kind}s\`.`;
}
