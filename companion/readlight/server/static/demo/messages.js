// Served to the demo's "why" box in place of the extension's content/results/messages.js.

export const askFromFrame = {
  /** @param {{operation: string, argument?: unknown}} question */
  send: ({ operation, argument }) => Reflect.get(window.frameElement ?? {}, "answer")(operation, argument),
};
