import { d } from "../support/business.ts";
import { type Client, Failure } from "../support/client.ts";

/** An invoice of two lines, for 240, and what servers have acknowledged of it. */
export interface Sale {
  step: number;
  /** Whether an earlier try of this step got no clear answer. */
  isInDoubt?: boolean;
  id?: number;
  isPosted?: boolean;
  number?: string;
  readonly payments: number[];
}

const pay = (part: string) => async (clerk: Client, sale: Sale) => {
  const values = { invoice: sale.id, amount: d("120"), reference: `${sale.id} ${part}` };
  sale.payments.push(await clerk.model("invoice.payment").make(values));
};

const STEPS = [
  async (clerk, sale, { party, line }) => {
    const lines = [["create", [line(), line()]]];
    sale.id = await clerk.model("invoice.invoice").make({ party, lines });
  },
  async (clerk, sale) => {
    await clerk.model("invoice.invoice").post([sale.id]);
    sale.isPosted = true;
  },
  async (clerk, sale) => sale.number = await clerk.model("invoice.invoice").one(sale.id, "number"),
  pay("first"),
  pay("second"),
];

const NO_CLEAR_ANSWER = /^503|may or may not have been saved/;
const DONE_ALREADY = /"Post" cannot be pressed now|Another payment has this reference/;

/** Takes sales through their steps, at any server. Only a step with no clear answer is repeated. */
export class Clerks {
  readonly sales: Sale[] = [];
  readonly faults: string[] = [];
  acknowledged = 0;
  /** Calls whose server died under them. */
  cutOff = 0;
  /** Calls whose server said that it could not go on, or had lost the database. */
  turnedAway = 0;
  readonly #waiting: Sale[] = [];

  constructor(private readonly firm) {}

  /** Makes one call, and says whether it was acknowledged. */
  async advance(base: string): Promise<boolean> {
    if (!this.#waiting.length) this.#begin();
    const sale = this.#waiting.shift();
    try {
      await STEPS[sale.step](this.firm.clerk.at(base, fetch), sale, this.firm);
      this.acknowledged++;
      this.#goOn(sale);
      return true;
    } catch (error) {
      this.#failed(sale, error);
      return false;
    }
  }

  #begin(): void {
    const sale = { step: 0, payments: [] };
    this.sales.push(sale);
    this.#waiting.push(sale);
  }

  #goOn(sale: Sale): void {
    sale.isInDoubt = false;
    if (++sale.step < STEPS.length) this.#waiting.push(sale);
  }

  #failed(sale: Sale, error: Error): void {
    if (sale.isInDoubt && DONE_ALREADY.test(error.message)) return this.#goOn(sale);
    if (error instanceof TypeError) this.cutOff++;
    else if (error instanceof Failure && NO_CLEAR_ANSWER.test(error.message)) this.turnedAway++;
    else return void this.faults.push(`Step ${sale.step} of invoice ${sale.id}: ${error.message}`);
    sale.isInDoubt = true;
    this.#waiting.push(sale);
  }
}
