// Loaded when the first such token comes, with its library.
import {
  createLocalJWKSet,
  createRemoteJWKSet,
  errors,
  jwtVerify,
  type JWTVerifyGetKey,
} from "jose";
import { Refusal } from "../values/errors.ts";

/** Whose tokens count. */
export interface TokenAuthority {
  readonly issuer: string;
  readonly audience: string;
  readonly jwksUrl: string;
  /** The keys themselves, which saves fetching them. */
  readonly jwks?: string;
}

const KEYS = new WeakMap<TokenAuthority, JWTVerifyGetKey>();

function keysOf({ jwksUrl, jwks }: TokenAuthority): JWTVerifyGetKey {
  const remote = createRemoteJWKSet(new URL(jwksUrl));
  const given = jwks && JSON.parse(jwks);
  const local = given && createLocalJWKSet(Array.isArray(given) ? { keys: given } : given);
  return (header, token) =>
    local ? local(header, token).catch(() => remote(header, token)) : remote(header, token);
}

/** Who a token names and until when, or undefined if it is not a valid one of the authority. */
export async function verifyToken(
  token: string,
  authority: TokenAuthority,
): Promise<{ subject: string; expires: number } | undefined> {
  if (!KEYS.has(authority)) KEYS.set(authority, keysOf(authority));
  const { issuer, audience } = authority;
  try {
    const { payload } = await jwtVerify(token, KEYS.get(authority)!, {
      issuer,
      audience,
      algorithms: ["ES256", "RS256", "EdDSA"],
      requiredClaims: ["sub", "exp"],
    });
    return payload.sub ? { subject: String(payload.sub), expires: payload.exp! * 1000 } : undefined;
  } catch (error) {
    const isOutage = !(error instanceof errors.JOSEError) ||
      ["ERR_JWKS_TIMEOUT", "ERR_JOSE_GENERIC"].includes(error.code);
    if (isOutage) {
      throw new Refusal(503, "The keys that sign tokens cannot be fetched. Try again.", 5);
    }
  }
}
