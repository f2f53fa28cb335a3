import { mistake } from "../../registry/mistake.ts";
import type { Registry } from "../../registry/registry.ts";
import type { Awaitable } from "../../values/collections.ts";
import { InputError, locating } from "../../values/errors.ts";
import { childElements, type Element, parseXml } from "../../wire/xml-document.ts";
import { readModuleFile } from "../data/files.ts";
import { decodeXml } from "./decode.ts";
import { listIn } from "./elements.ts";

/** What the data files of one migration share. */
export interface Loading {
  readonly registry: Registry;
  readonly timeZone: string;
  /** The buttons that files have given an id, by `module.id`. */
  readonly buttons: Map<string, { readonly model: string; readonly name: string }>;
}

/** One data file, and the files beside it. */
export class Source {
  constructor(
    readonly loading: Loading,
    readonly module: string,
    private readonly name: string,
    private readonly url: URL,
  ) {}

  placeOf(element: Element): string {
    return `${this.name} line ${element.lineNumber}`;
  }

  /** Runs `work`, and turns an input error into one that names the module, the file and the line. */
  async at<T>(element: Element | undefined, work: () => Awaitable<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw mistake(this.module, element ? this.placeOf(element) : this.name, error.message);
    }
  }

  async root(): Promise<Element> {
    return parseFile(decodeXml(await readModuleFile(this.url, this.name)));
  }

  bytes(path: string): Promise<Uint8Array> {
    const relative = path.split("/").map(encodeURIComponent).join("/");
    return readModuleFile(new URL(relative, this.url), path);
  }

  /** Reads a text file beside this one, and names it in what `read` complains of. */
  async text<T>(path: string, read: (text: string) => T): Promise<T> {
    const bytes = await this.bytes(path);
    return locating(() => path, () => read(decodeXml(bytes)));
  }

  /** The modules in an element's `depends`. Undefined unless they are all active. */
  dependsOf(element: Element): string[] | undefined {
    const names = listIn(element, "depends");
    const active = this.loading.registry.modules.map(({ name }) => name);
    return names.every((name) => active.includes(name)) ? names : undefined;
  }

  /** The children of an element, which must have one of these tags. */
  async children(parent: Element, ...tags: string[]): Promise<Element[]> {
    const children = childElements(parent);
    const stray = children.find(({ tagName }) => !tags.includes(tagName));
    if (!stray) return children;
    return await this.at(stray, () => {
      const allowed = tags.map((tag) => `<${tag}>`).join(" and ");
      throw new InputError(`<${parent.tagName}> holds only ${allowed}. Move <${stray.tagName}>.`);
    });
  }
}

export function parseFile(xml: string): Element {
  // The comment keeps leading blank lines from being trimmed, so that line numbers hold.
  return parseXml(`<!---->${xml}`);
}
