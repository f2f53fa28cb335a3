/**
 * The query parameter by which Supabase runs a function in a given region. Unlike its header
 * `x-region`, it needs no leave in CORS, and holds for the preflight too.
 */
export const REGION_PARAMETER = "forceFunctionRegion";

export function isRegion(name: string): boolean {
  return /^[a-z]+(-[a-z]+)+-\d+$/.test(name);
}
