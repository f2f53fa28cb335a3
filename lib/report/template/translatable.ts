/** The words of a stretch of a template as catalogues know them, and the space around them. */
export function translatable(
  stretch: string,
): { before: string; text: string; after: string } | undefined {
  if (!/\p{L}/u.test(stretch)) return undefined;
  return {
    before: stretch.slice(0, stretch.length - stretch.trimStart().length),
    text: stretch.trim().replace(/[ \t\r\n]+/g, " "),
    after: stretch.slice(stretch.trimEnd().length),
  };
}
