import type { Env } from "littoral";
import { addCountries } from "./iso.ts";

export async function demo(env: Env): Promise<void> {
  await addCountries(env, [
    { alpha2: "BE", alpha3: "BEL", numeric: "056" },
    { alpha2: "DE", alpha3: "DEU", numeric: "276" },
    { alpha2: "FR", alpha3: "FRA", numeric: "250" },
    { alpha2: "GB", alpha3: "GBR", numeric: "826" },
    { alpha2: "IE", alpha3: "IRL", numeric: "372" },
    { alpha2: "US", alpha3: "USA", numeric: "840" },
  ]);
}
