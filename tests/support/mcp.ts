import { type Client, Failure } from "./client.ts";

/** A tool's answer, or its error as a failure. */
export function outcomeOf({ content: [{ text }], isError }) {
  if (!isError) return JSON.parse(text);
  throw new Failure(text.startsWith("The server failed") ? 500 : "UserError", [text]);
}

/** Posts one message, with no SDK. */
export function postMessage(user: Client, method: string, params = {}, headers = {}) {
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params });
  return user.request("/main/mcp", { method: "POST", body, headers });
}

export async function useTool(user: Client, name: string, given = {}) {
  const response = await postMessage(user, "tools/call", { name, arguments: given });
  return outcomeOf((await response.json()).result);
}
