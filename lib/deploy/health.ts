import { setTimeout as delay } from "node:timers/promises";
import { messageOf, SetupError } from "../values/errors.ts";

const PAUSE_MILLISECONDS = 1_000;
const ANSWER_MILLISECONDS = 20_000;

/** Asks until the function is healthy, and is of `deployment`: the former one may still answer. */
export async function awaitHealth(
  address: string,
  region: string | null | undefined,
  seconds: number,
  deployment?: string,
): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  while (true) {
    const fault = await faultOf(
      `${address}/health`,
      region ? { "x-region": region } : {},
      deployment,
    );
    if (!fault) return;
    if (performance.now() >= deadline) {
      throw new SetupError(
        `${address}/health ${fault}\nThe function's log, in the project's dashboard, has more. If it cannot reach the database, check DATABASE_POOLER_URL and DATABASE_CA.`,
      );
    }
    await delay(PAUSE_MILLISECONDS);
  }
}

async function faultOf(
  url: string,
  headers: HeadersInit,
  deployment = "",
): Promise<string | undefined> {
  try {
    const response = await fetch(url, {
      headers,
      signal: AbortSignal.timeout(ANSWER_MILLISECONDS),
    });
    const body = await response.text();
    const isHealthy = response.ok && body.includes('"status":"ok"');
    if (!isHealthy) return `answers ${response.status}: ${body.slice(0, 500)}`;
    return body.includes(deployment) ? undefined : "is still answered by another version.";
  } catch (error) {
    return `does not answer: ${messageOf(error)}`;
  }
}
