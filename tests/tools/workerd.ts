import workerd from "npm:workerd@1.20261211.1";

/** The path of the program. */
export const WORKERD: string = workerd.default;
