import type { Module } from "littoral";
import { invoice } from "./invoice/mod.ts";
import { libraryBorrow } from "./library_borrow/mod.ts";
import { libraryRent } from "./library_rent/mod.ts";

/** The modules of this app. Those that they depend on come with them. */
export const modules: Module[] = [libraryBorrow, libraryRent, invoice];
