import type { Data } from "littoral";
import { interfaceViews } from "./interface.ts";
import { languageViews } from "./languages.ts";
import { modelViews } from "./models.ts";
import { operationViews } from "./operations.ts";

export const views: Data = [interfaceViews, modelViews, languageViews, operationViews];
