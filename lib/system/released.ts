import type { Env, Mode } from "../typing/env.ts";
import type { Dictionary } from "../values/collections.ts";
import type { ViewDefinition } from "../view/views.ts";
import { checkModelViews, checkProperty, checkRule, checkTemplate } from "./checks.ts";
import { isMigrating, listJobs, listModels, listWizards, type ModelInfo } from "./declared.ts";
import { clearExpired, endLogins, issueKey, renewDevice } from "./logins.ts";
import {
  launchableAction,
  menuActions,
  offeredActions,
  rightsOn,
  searchNames,
  wholeView,
} from "./offered.ts";

/** The framework's services to `ir` and `res`, as the first release offered them to any module. */
export class System {
  readonly #env: Env;

  constructor(env: Env) {
    this.#env = env;
  }

  /** Whether this is migration's call, in which not everything is in place yet. */
  get isMigrating(): boolean {
    return isMigrating(this.#env);
  }

  /** The models of the active modules. */
  models(): ModelInfo[] {
    return listModels(this.#env);
  }

  /** The names of their wizards. */
  wizards(): string[] {
    return listWizards(this.#env);
  }

  /** What can be put on a schedule: `model|method`, and its label. */
  jobs(): [string, string][] {
    return listJobs(this.#env);
  }

  /** The user's rights on a model. None if there is no such model. */
  rights(name: string): Record<Mode, boolean> {
    return rightsOn(this.#env, name);
  }

  /** The ids and names of those of a model's records that match a pattern and that the user may read. */
  searchNames(name: string, pattern: string, limit: number): Promise<[number, string][]> {
    return searchNames(this.#env, name, pattern, limit);
  }

  /** An action as clients get it, if the user may launch it. */
  action(id: number): Promise<Dictionary> {
    return launchableAction(this.#env, id);
  }

  /** The actions that the user is offered under a keyword on a record, or with -1 on any. */
  keywordActions(keyword: string, model: string, id: number): Promise<Dictionary[]> {
    return offeredActions(this.#env, keyword, model, id);
  }

  /** For each menu entry that has actions, whether the user may launch one of them. */
  menuActions(): Promise<Map<number, boolean>> {
    return menuActions(this.#env);
  }

  /** A view with all of its fields, whatever the user's rights. */
  view(model: string, id: number): Promise<ViewDefinition> {
    return wholeView(this.#env, model, id);
  }

  /** Throws a user error if one of a model's views is wrong. */
  checkViews(model: string): Promise<void> {
    return checkModelViews(this.#env, model);
  }

  /** Throws a user error that names the file, if it could not serve as a report's template. */
  checkTemplate(name: string, content: Uint8Array): Promise<void> {
    return checkTemplate(name, content);
  }

  /** Throws a user error if the encoded domain could not serve as a record rule. */
  checkRule(model: string, domain: string): Promise<void> {
    return checkRule(this.#env, model, domain);
  }

  /** Throws a user error unless the field is a property that can hold the value, as text. */
  checkProperty(model: string, name: string, value: string | null): Promise<void> {
    return checkProperty(this.#env, model, name, value);
  }

  /** Ends the users' logins and forgets their devices, but for the login that makes this call. */
  endLogins(users: readonly number[]): Promise<void> {
    return endLogins(this.#env, users);
  }

  /** Swaps a device's token for a new one, by which its next login is recognised. */
  renewDevice(former?: string): Promise<string> {
    return renewDevice(this.#env, former);
  }

  /** Makes the secret of a row of `res.user.api_key`. It cannot be shown again. */
  issueKey(id: number): Promise<string> {
    return issueKey(this.#env, id);
  }

  /** Deletes the logins, wizards, counts of failed logins and kept answers that have expired. */
  clearExpired(): Promise<void> {
    return clearExpired(this.#env);
  }
}
