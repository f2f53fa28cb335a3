import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, SetupError } from "../values/errors.ts";

const PAUSE_MILLISECONDS = 1_000;
const ANSWER_MILLISECONDS = 20_000;

/** Asks until the function is healthy, since the former version may still answer at first. */
export async function awaitHealth(
  address: string,
  region: string | null | undefined,
  seconds: number,
): Promise<void> {
  const deadline = performance.now() + seconds * 1000;
  while (true) {
    const fault = await faultOf(`${address}/health`, region ? { "x-region": region } : {});
    if (!fault) return;
    if (performance.now() >= deadline) {
      throw new SetupError(
        `${address}/health ${fault}\nThe function's log, in the project's dashboard, has more. If it cannot reach the database, check DATABASE_POOLER_URL and DATABASE_CA.`,
      );
    }
    await sleep(PAUSE_MILLISECONDS);
  }
}

async function faultOf(url: string, headers: HeadersInit): Promise<string | undefined> {
  try {
    const response = await fetch(url, {
      headers,
      signal: AbortSignal.timeout(ANSWER_MILLISECONDS),
    });
    const body = await response.text();
    const isHealthy = response.ok && body.includes('"status":"ok"');
    return isHealthy ? undefined : `answers ${response.status}: ${body.slice(0, 500)}`;
  } catch (error) {
    return `does not answer: ${messageOf(error)}`;
  }
}
