// It looks again and again, since the system's notices are lost on mounted folders, and run out.
import fs from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";

/** Code, views and data, catalogues, templates, and the pictures and fonts of those. */
const SOURCE =
  /\.([cm]?[jt]sx?|jsonc?|xml|csv|sql|po|f?od[tsgp]|html?|css|txt|md|svg|png|jpe?g|[ot]tf)$/i;
const IGNORED = /^[.#]|^node_modules$|^README\.md$|[._]test\.\w+$/;

const LEAST_PAUSE_MILLISECONDS = 150;
/** So that a large folder takes no more than this share of a core. */
const SHARE = 0.02;
/** An editor may save in steps, or save several files. */
const SETTLING_MILLISECONDS = 40;

type Stamps = Map<string, string>;

/** The source files under a folder, apart from those in `excluded`. */
export class Sources {
  #stamps: Stamps;

  constructor(private readonly root: string, private readonly excluded: string) {
    this.#stamps = this.#look();
  }

  /** The path of a file that was saved, added or removed since the last answer. None on abort. */
  async nextChange(signal: AbortSignal): Promise<string | undefined> {
    let changed: string | undefined;
    while (!signal.aborted) {
      const [start, before] = [performance.now(), this.#stamps];
      const now = this.#stamps = this.#look();
      const path = [...now.keys(), ...before.keys()].find((key) =>
        now.get(key) !== before.get(key)
      );
      if (changed && !path) return changed;
      changed ??= path;
      const pause = Math.max(LEAST_PAUSE_MILLISECONDS, (performance.now() - start) / SHARE);
      await delay(changed ? SETTLING_MILLISECONDS : pause, undefined, { signal }).catch(() => {});
    }
  }

  #look(): Stamps {
    const stamps: Stamps = new Map();
    const real = (path: string): string | undefined => ifThere(() => fs.realpathSync(path));
    // Links are followed, and may lead in a circle.
    const seen = new Set([real(this.excluded)]);
    const visit = (folder: string): void => {
      seen.add(real(folder));
      for (const entry of ifThere(() => fs.readdirSync(folder, { withFileTypes: true })) ?? []) {
        if (IGNORED.test(entry.name) || entry.isFile() && !SOURCE.test(entry.name)) continue;
        const path = join(folder, entry.name);
        const stats = ifThere(() => fs.statSync(path));
        if (stats?.isDirectory() && !seen.has(real(path))) visit(path);
        else if (stats?.isFile() && SOURCE.test(path)) {
          stamps.set(path, `${stats.mtimeMs} ${stats.size}`);
        }
      }
    };
    visit(resolve(this.root));
    return stamps;
  }
}

/** A file may go, or be somebody else's. */
function ifThere<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
