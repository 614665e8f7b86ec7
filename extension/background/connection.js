/** The socket to the companion: signs in, matches replies to requests, and comes back after a break. */

import { PROTOCOL_VERSION } from "../shared/protocol.js";
import { BROWSER, readPairing } from "./pairing.js";

/** @import { Link } from "../shared/messages.js" */
/** @import { Incoming } from "../shared/protocol.js" */

const HELLO_TIMEOUT_MS = 10_000;
const FIRST_RETRY_MS = 500;
const LAST_RETRY_MS = 8_000;

/** A request that was not carried out. With `retry`, it is worth sending again. */
export class CompanionError extends Error {
  /**
   * @param {string} message
   * @param {boolean} retry
   */
  constructor(message, retry) {
    super(message);
    this.retry = retry;
  }
}

class Connection {
  /** @type {Link} */
  link = "unreachable";
  /** The companion's reason, if it refused to let us in. */
  refusal = "";
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Promise<boolean> | null} */
  #attempt = null;
  /** @type {Map<number, (reply: Incoming | CompanionError) => void>} */
  #waiting = new Map();
  /** @type {(() => void)[]} */
  #linkListeners = [];
  /** @type {Map<string, (value: any) => void>} */
  #noticeListeners = new Map();
  #nextId = 0;
  #retryMs = FIRST_RETRY_MS;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #retryTimer;

  /** @param {() => void} listener */
  onLink(listener) {
    this.#linkListeners.push(listener);
  }

  /**
   * @param {string} topic
   * @param {(value: any) => void} listener
   */
  onNotice(topic, listener) {
    this.#noticeListeners.set(topic, listener);
  }

  /** Connects now, unless connected already. Resolves to whether it worked. */
  open() {
    clearTimeout(this.#retryTimer);
    this.#attempt ??= this.#connect();
    return this.#attempt;
  }

  /**
   * @param {{type: string} & Record<string, unknown>} message
   * @param {number} timeoutMs
   * @returns {Promise<any>} The acknowledgement's value. Rejects with a CompanionError.
   */
  request(message, timeoutMs) {
    return new Promise((resolve, reject) => {
      if (this.#socket?.readyState !== WebSocket.OPEN) {
        reject(new CompanionError("The companion cannot be reached.", true));
        return;
      }
      const id = this.#nextId++;
      /** @param {Incoming | CompanionError} reply */
      const settle = (reply) => {
        clearTimeout(timer);
        this.#waiting.delete(id);
        if (reply instanceof CompanionError) reject(reply);
        else if (reply.type === "error") reject(new CompanionError(reply.message, reply.retry ?? false));
        else resolve(reply.value);
      };
      const timer = setTimeout(
        () => settle(new CompanionError("The companion did not answer in time.", true)),
        timeoutMs,
      );
      this.#waiting.set(id, settle);
      this.#socket.send(JSON.stringify({ ...message, id }));
    });
  }

  /** Gives up on a socket that is open but no longer answers. */
  reset() {
    if (this.#socket && this.link === "connected") this.#drop("unreachable");
  }

  async #connect() {
    const pairing = await readPairing();
    if (!pairing) return this.#drop("unpaired");
    try {
      await this.#dial(pairing.port);
      await this.request(
        { type: "hello", token: pairing.token, protocol: PROTOCOL_VERSION, browser: BROWSER },
        HELLO_TIMEOUT_MS,
      );
    } catch (error) {
      const refused = error instanceof CompanionError && !error.retry;
      return refused ? this.#drop("unpaired", error.message) : this.#drop("unreachable");
    }
    this.#retryMs = FIRST_RETRY_MS;
    this.#setLink("connected", "");
    return true;
  }

  /** @param {number} port */
  async #dial(port) {
    // Browsers delay a WebSocket by up to a minute after repeated failures, so a plain request asks first.
    await fetch(`http://127.0.0.1:${port}/health`, {
      cache: "no-store",
      signal: AbortSignal.timeout(HELLO_TIMEOUT_MS),
    });
    const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`);
    this.#socket = socket;
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    await new Promise((resolve, reject) => {
      socket.onopen = resolve;
      socket.onclose = reject;
      setTimeout(reject, HELLO_TIMEOUT_MS);
    });
    socket.onclose = () => (this.link === "connected" ? this.#drop("unreachable") : this.#failWaiting());
  }

  /** @param {Incoming} message */
  #receive(message) {
    if (message.type === "notice") this.#noticeListeners.get(message.topic)?.(message.value);
    else if (message.id !== null) this.#waiting.get(message.id)?.(message);
  }

  /**
   * @param {Link} link
   * @param {string} refusal
   */
  #drop(link, refusal = "") {
    if (this.#socket) {
      this.#socket.onclose = this.#socket.onmessage = null;
      this.#socket.close();
    }
    this.#socket = this.#attempt = null;
    this.#failWaiting();
    this.#retryTimer = setTimeout(() => this.open(), this.#retryMs);
    this.#retryMs = Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    this.#setLink(link, refusal);
    return false;
  }

  #failWaiting() {
    for (const settle of this.#waiting.values())
      settle(new CompanionError("The connection to the companion broke.", true));
  }

  /**
   * @param {Link} link
   * @param {string} refusal
   */
  #setLink(link, refusal) {
    if (link === this.link && refusal === this.refusal) return;
    [this.link, this.refusal] = [link, refusal];
    for (const listener of this.#linkListeners) listener();
  }
}

export const connection = new Connection();
