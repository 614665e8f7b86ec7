/** Typed messages between the parts of the extension. The files named messages.js declare them. */

/** @typedef {chrome.runtime.MessageSender} Sender */
/** @typedef {Sender & {url: string, tab: chrome.tabs.Tab & {id: number}}} PageSender */

/**
 * @template Question, Answer
 * @template {Sender} From
 * @typedef {object} ToBackground
 * @property {(question: Question) => Promise<Answer>} send Rejects if the handler throws or the extension is gone.
 * @property {(handler: (question: Question, sender: From) => Answer | Promise<Answer>) => void} handle
 *   Call it while the background's modules load: a later listener misses the message that woke the worker.
 */

/**
 * @template Question, Answer
 * @typedef {object} ToPage
 * @property {(tabId: number, question: Question) => Promise<Answer | undefined>} send Undefined if nothing listens.
 * @property {(handler: (question: Question) => Answer | Promise<Answer>, signal?: AbortSignal) => void} handle
 */

/**
 * A message to the background from the top frame of a tab that is not private.
 * @template Question, Answer
 * @param {string} name
 * @returns {ToBackground<Question, Answer, PageSender>}
 */
export function fromPage(name) {
  return toBackground(name, (sender) => sender.frameId === 0 && sender.tab?.incognito === false && !isOwnPage(sender));
}

/**
 * A message to the background from a frame inside a page.
 * @template Question, Answer
 * @param {string} name
 * @returns {ToBackground<Question, Answer, PageSender>}
 */
export function fromFrame(name) {
  return toBackground(name, (sender) => !!sender.frameId && sender.tab?.incognito === false && !isOwnPage(sender));
}

/**
 * A message to the background from the popup or another of the extension's own pages, never from a content script.
 * @template Question, Answer
 * @param {string} name
 * @returns {ToBackground<Question, Answer, Sender>}
 */
export function fromOwnPage(name) {
  return toBackground(name, isOwnPage);
}

/**
 * A message to a tab's content script.
 * @template Question, Answer
 * @param {string} name
 * @param {{frameId?: number}} where
 * @returns {ToPage<Question, Answer>}
 */
export function toPage(name, where = { frameId: 0 }) {
  return {
    send: (tabId, question) =>
      chrome.tabs.sendMessage(tabId, { name, question }, where).then(
        (reply) => reply && unwrap(reply),
        () => undefined,
      ),
    handle: (handler, signal) => listen(name, () => true, handler, signal),
  };
}

/**
 * A message to a tab's content script, and to those in its frames.
 * @template Question
 * @param {string} name
 * @returns {ToPage<Question, void>}
 */
export function toFrames(name) {
  return toPage(name, {});
}

/** @param {Sender} sender */
function isOwnPage(sender) {
  return sender.url?.startsWith(`${location.origin}/`) ?? false;
}

/**
 * @param {string} name
 * @param {(sender: Sender) => boolean} isAllowed
 * @returns {ToBackground<any, any, any>}
 */
function toBackground(name, isAllowed) {
  return {
    send: async (question) => unwrap(await chrome.runtime.sendMessage({ name, question })),
    handle: (handler) => listen(name, isAllowed, handler),
  };
}

/**
 * @param {string} name
 * @param {(sender: Sender) => boolean} isAllowed
 * @param {(question: any, sender: Sender) => unknown} handler
 * @param {AbortSignal} [signal]
 */
function listen(name, isAllowed, handler, signal) {
  /** @type {(message: any, sender: Sender, reply: (reply: unknown) => void) => boolean} */
  const listener = (message, sender, reply) => {
    if (message?.name !== name) return false;
    const respond = async () => {
      if (!isAllowed(sender)) throw new Error(`This sender may not ask for "${name}".`);
      return handler(message.question, sender);
    };
    respond().then(
      (answer) => reply({ answer }),
      (error) => reply({ error: error instanceof Error ? error.message : String(error) }),
    );
    return true;
  };
  if (signal?.aborted) return;
  chrome.runtime.onMessage.addListener(listener);
  // After an update, a content script that is left behind has no `chrome.runtime`.
  signal?.addEventListener("abort", () => chrome.runtime?.onMessage.removeListener(listener));
}

/** @param {{answer?: any, error?: string} | undefined} reply */
function unwrap(reply) {
  if (!reply) throw new Error("The extension did not answer.");
  if (reply.error !== undefined) throw new Error(reply.error);
  return reply.answer;
}
