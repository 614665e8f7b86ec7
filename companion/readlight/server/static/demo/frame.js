// Served to the demo in place of the extension's content/results/frame.js. It also answers as the background would.

const { post } = /** @type {typeof import("./companion.js")} */ (
  await import(`${location.origin}/static/demo/companion.js`)
);

/**
 * @param {object} frame
 * @param {{ranking: string, index: number}} frame.subject
 * @param {string} frame.title
 * @param {string} frame.scheme
 * @param {(sequel: string) => void} frame.onFinished
 * @param {() => Promise<{ranking: string, index: number}>} frame.onRenew
 */
export async function createFrame({ subject, title, scheme, onFinished, onRenew }) {
  /** @param {string} name */
  const about = (name) => post("call", { name, arguments: { ranking: subject.ranking, index: subject.index } });
  /** @type {Record<string, (argument: any) => unknown>} */
  const operations = {
    async explain() {
      const explanation = await about("explain");
      // The made-up addresses lead nowhere.
      for (const passage of explanation.passages)
        passage.url = `${location.origin}/history?${new URLSearchParams({ q: passage.title })}`;
      return { subject, ...explanation };
    },
    lessLikeThis: () => about("less_like_this"),
    undoLessLikeThis: () => about("undo_less_like_this"),
    setRule: (rule) => post("call", { name: "site_rule", arguments: rule }),
    renew: async () => Boolean((subject = await onRenew())),
    finish: onFinished,
  };
  /** @type {(operation: string, argument: unknown) => Promise<unknown>} */
  const answer = async (operation, argument) => operations[operation](argument);
  const src = `/demo/extension/frames/why.html#scheme=${scheme}`;
  return Object.assign(document.createElement("iframe"), { src, title, answer });
}
