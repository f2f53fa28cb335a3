import { pickup } from "./pickup/mod.ts";
import { todo } from "./todo/mod.ts";

export const modules = [todo, pickup];
