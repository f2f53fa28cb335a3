import assert from "node:assert/strict";
import type { Client } from "./client.ts";

/** Speaks REST as a user's program would. A body that is text or bytes is sent as it is. */
export function restOf(client: Client) {
  const send = (method: string) => async (address: string, body?, headers = {}) => {
    const response = await client.request(`/main/rest/${address}`, {
      method,
      headers,
      body: typeof body === "object" && !(body instanceof Uint8Array) ? JSON.stringify(body) : body,
    });
    const bytes = await response.bytes();
    const isJson = /json$/.test(response.headers.get("content-type"));
    return {
      status: response.status,
      headers: Object.fromEntries(response.headers),
      body: isJson ? JSON.parse(new TextDecoder().decode(bytes)) : bytes,
    };
  };
  const get = (address: string, headers = {}) => send("GET")(address, undefined, headers);
  return { get, post: send("POST"), put: send("PUT"), delete: send("DELETE") };
}

/** Asserts that the answer is a problem of this status, and gives its body. */
export async function problem(answering, status: number, detail: RegExp = /./) {
  const answer = await answering;
  assert.equal(answer.status, status, JSON.stringify(answer.body));
  assert.equal(answer.headers["content-type"], "application/problem+json");
  assert.equal(answer.body.status, status);
  assert.match(answer.body.detail, detail);
  return answer.body;
}
