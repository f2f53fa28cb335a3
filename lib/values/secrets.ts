import { Buffer } from "node:buffer";
import { createHmac, randomBytes, scrypt, timingSafeEqual } from "node:crypto";
import { sha256 } from "./text.ts";

// OWASP's 16 MiB setting: edge runtimes cap scrypt's memory at 32 MiB.
const COST = { N: 2 ** 14, r: 8, p: 5 };
const KEY_BYTES = 32;

export function randomToken(bytes: number = 32): string {
  return randomBytes(bytes).toString("hex");
}

/** `scrypt$N$r$p$salt$key`: each hash carries its cost, so the cost can rise later. */
export async function hashSecret(secret: string): Promise<string> {
  const salt = randomToken(16);
  return ["scrypt", COST.N, COST.r, COST.p, salt, await derive(secret, salt, COST)].join("$");
}

/** Takes as long without a hash as with one, so that timing tells nobody who has an account. */
export async function verifySecret(secret: string, hash: string | null): Promise<boolean> {
  const [scheme, N, r, p, salt = "", key = ""] = hash?.split("$") ?? [];
  const cost = scheme === "scrypt" ? { N: Number(N), r: Number(r), p: Number(p) } : COST;
  return sameSecret(await derive(secret, salt, cost), key);
}

/** The HMAC-SHA256 signature of some bytes, or of a text as UTF-8. */
export function hmacSha256(
  secret: string | Uint8Array,
  content: string | Uint8Array,
  encoding: "hex" | "base64" = "hex",
): string {
  return createHmac("sha256", secret).update(content).digest(encoding);
}

/** Whether two texts are equal, in a time that does not tell where they differ. */
export function sameSecret(left: string, right: string): boolean {
  return timingSafeEqual(Buffer.from(sha256(left)), Buffer.from(sha256(right)));
}

function derive(secret: string, salt: string, cost: typeof COST): Promise<string> {
  return new Promise((resolve, reject) => {
    scrypt(secret.normalize(), salt, KEY_BYTES, cost, (error, key) => {
      if (error) reject(error);
      else resolve(key.toString("hex"));
    });
  });
}
