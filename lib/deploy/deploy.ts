// Deploys to Supabase: first every check, and only then the changes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ConnectionError } from "../db/errors.ts";
import { Application } from "../host/application.ts";
import { withOwnConnection } from "../host/own-connection.ts";
import type { MigrationOptions } from "../migrate/migrate.ts";
import { fullText, messageOf, SetupError, UserError } from "../values/errors.ts";
import { randomToken } from "../values/secrets.ts";
import { bundle } from "./bundle.ts";
import { awaitHealth } from "./health.ts";
import { type DeployOptions, Plan } from "./plan.ts";
import { redact } from "./redact.ts";
import { saveSchedule, type Schedule, storedCronSecret } from "./schedule.ts";
import { bundlePath, SupabaseCli } from "./supabase-cli.ts";

type Migrate = (app: Application, options: MigrationOptions) => Promise<void>;

const UNCHANGED = "Nothing was changed.";
const UNFINISHED = "The steps before it are done. Once this is mended, deploy again.";

export async function deploy(
  app: Application,
  migrate: Migrate,
  options: DeployOptions,
): Promise<void> {
  const steps = new Steps();
  const plan = await steps.run("Check the settings", () => {
    const plan = new Plan(app.settings.variable, options);
    if (plan.lacks.length && !options.isDryRun) throw new SetupError(plan.lacks.join("\n"));
    for (const warning of plan.warnings) console.log(`  Warning: ${warning}`);
    return plan;
  });
  const remote = new Application({ modules: app.modules, variables: plan.variables });
  const folder = mkdtempSync(join(tmpdir(), "littoral-deploy-"));
  const deployment = new Deployment(steps, plan, remote, folder, options.isScheduled);
  try {
    await (options.isDryRun ? deployment.rehearse(migrate) : deployment.perform(migrate));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Says which step is under way, and on a failure where that leaves things. */
class Steps {
  aftermath = UNCHANGED;
  readonly secrets: (string | undefined)[] = [];

  async run<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    console.log(`- ${name}`);
    try {
      return await work();
    } catch (error) {
      const cause = redact(causeOf(error), this.secrets).replace(/^/gm, "  ");
      throw new SetupError(`The step "${name}" failed.\n${cause}\n${this.aftermath}`);
    }
  }
}

function causeOf(error: unknown): string {
  if (error instanceof SetupError) return error.message;
  if (error instanceof UserError) return fullText(error);
  if (error instanceof ConnectionError) {
    return `The database cannot be reached: ${error.message}\nCheck DATABASE_URL and DATABASE_CA. The direct connection needs IPv6; the session pooler does not.`;
  }
  return error instanceof Error && error.stack || messageOf(error);
}

class Deployment {
  readonly #id = crypto.randomUUID();

  constructor(
    private readonly steps: Steps,
    private readonly plan: Plan,
    private readonly app: Application,
    private readonly folder: string,
    private readonly hasJob: boolean,
  ) {
    steps.secrets.push(plan.settings.databaseUrl, plan.variables.SUPABASE_ACCESS_TOKEN);
  }

  async perform(migrate: Migrate): Promise<void> {
    const { steps, plan } = this;
    const [cli, present] = await steps.run(`Check the login to ${plan.project}`, async () => {
      const token = plan.variables.SUPABASE_ACCESS_TOKEN;
      const cli = await SupabaseCli.find(plan.project!, this.folder, token);
      return [cli, await cli.secretNames()] as const;
    });
    const schedule = await this.#checkDatabase(present);
    const secrets = { ...await this.#bundle(), CRON_SECRET: schedule.cronSecret };

    await steps.run("Migrate", () => migrate(this.app, {}));
    steps.aftermath = UNFINISHED;
    await steps.run(
      this.hasJob ? "Set the schedule" : "Remove the schedule",
      () => withOwnConnection(this.app, (database) => saveSchedule(database, schedule, "write")),
    );
    await steps.run("Set the secrets", async () => {
      await cli.setSecrets(secrets);
      const isUnpinned = plan.region === null && present.includes("FUNCTION_REGION");
      if (isUnpinned) await cli.unsetSecret("FUNCTION_REGION");
      console.log(`  ${Object.keys(secrets).sort().join(", ")}`);
    });
    await steps.run("Deploy the function", () => cli.deployFunction());
    await steps.run(
      "Check its health",
      () => awaitHealth(plan.address, plan.region, plan.waitSeconds, this.#id),
    );
    console.log(`Littoral is at ${plan.address}/`);
  }

  async rehearse(migrate: Migrate): Promise<void> {
    const { steps, plan } = this;
    const hasDatabase = plan.settings.databaseUrl !== undefined;
    if (hasDatabase) await this.#checkDatabase([]);
    const names = Object.keys({ ...await this.#bundle(), CRON_SECRET: "" }).sort();
    if (hasDatabase) await steps.run("Try migrating", () => migrate(this.app, { dryRun: true }));
    else console.log("Would migrate the database.");
    console.log(`Would ${this.hasJob ? "set" : "remove"} the schedule.`);
    console.log(`Would set the secrets ${names.join(", ")}.`);
    console.log(`Would deploy the function, and check ${plan.address}/health.`);
    for (const lack of plan.lacks) console.log(`Before you deploy: ${lack}`);
    console.log("Dry run: nothing was changed, and the login was not checked.");
  }

  #bundle(): Promise<Record<string, string>> {
    return this.steps.run("Bundle the function", async () => {
      const { size, settings } = await bundle(bundlePath(this.folder), this.#id);
      console.log(`  ${size} of the 5 MB allowed`);
      const secrets = this.plan.secrets(settings);
      this.steps.secrets.push(...Object.values(secrets));
      return secrets;
    });
  }

  /** `present` names the secrets that the project has. */
  #checkDatabase(present: readonly string[]): Promise<Schedule> {
    const { plan: { address, region, settings }, hasJob } = this;
    return this.steps.run(
      "Check the database",
      () =>
        withOwnConnection(this.app, async (database) => {
          const stored = await storedCronSecret(database);
          if (!settings.cronSecret && !stored && present.includes("CRON_SECRET")) {
            throw new SetupError(
              "The project has a secret CRON_SECRET already, which another function may use. Set CRON_SECRET here too, to that value or to one that replaces it.",
            );
          }
          const cronSecret = settings.cronSecret ?? stored ?? randomToken();
          this.steps.secrets.push(cronSecret);
          const schedule = { address, cronSecret, region, hasJob };
          await saveSchedule(database, schedule, "rollback");
          return schedule;
        }),
    );
  }
}
