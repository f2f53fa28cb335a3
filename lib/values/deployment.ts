// `deploy` marks the bundle itself: a new secret would reach the former version too.
const MARK = "littoralDeployment";

/** The line that marks a bundle, for its top. */
export function markFor(deployment: string): string {
  return `globalThis.${MARK} = ${JSON.stringify(deployment)};\n`;
}

/** Which run of `deploy` uploaded this code, if one did. */
export function ownDeployment(): string | undefined {
  return Reflect.get(globalThis, MARK);
}
