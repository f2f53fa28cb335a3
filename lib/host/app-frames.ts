const LIBRARY = new URL("..", import.meta.url).href;

/** Whether a line of a stack names one of the app's own files. */
export function isAppFrame(line: string): boolean {
  return /^\s+at .*file:/.test(line) && !line.includes(LIBRARY) && !line.includes("/node_modules/");
}
