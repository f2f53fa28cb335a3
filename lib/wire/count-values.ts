const [QUOTE, ESCAPE, COMMA, LIST, DICTIONARY, TAG] = new TextEncoder().encode('"\\,[{<');

/** About how many values a text of JSON or XML has, found much sooner than by parsing it. */
export function countValues(text: Uint8Array): number {
  const isXml = text.find((byte) => byte > 32 && byte < 128) === TAG;
  let [count, isQuoted] = [0, false];
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    if (isXml) count += Number(byte === TAG);
    else if (byte === QUOTE) isQuoted = !isQuoted;
    else if (isQuoted) at += Number(byte === ESCAPE);
    else if (byte === COMMA || byte === LIST || byte === DICTIONARY) count++;
  }
  return count;
}
