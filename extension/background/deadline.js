// A page that shows an alert, or is frozen, does not answer.
export const PAGE_TIMEOUT_MS = 2_000;

/**
 * The work's result, or undefined if it takes too long. The work itself goes on.
 * @template T
 * @param {number} limitMs
 * @param {Promise<T>} work
 * @returns {Promise<T | undefined>}
 */
export function within(limitMs, work) {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), limitMs);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
