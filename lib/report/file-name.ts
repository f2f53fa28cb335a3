const LONGEST_NAME = 100;

/** Without the characters that some file system or header refuses. */
export function fileName(...parts: unknown[]): string {
  const words = parts.filter(Boolean).join("-").replace(/[\p{C}\s"*/:<>?\\|]+/gu, " ");
  return [...words].slice(0, LONGEST_NAME).join("").trim() || "Report";
}
