export const PRICE = { digits: [16, 4] } as const;

/** Each company has its own price, and there is none for all. */
export const UNSHARED = { shared: false } as const;
