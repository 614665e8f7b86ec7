/** Recognises a sign-in or payment page by its fields, and tells it from an article with such a box beside it. */

import { boilerplateOf } from "./text/boilerplate.js";
import { lengthOf } from "./text/weights.js";

/** @import { PrivateForm } from "../shared/messages.js" */
/** @import { Passage } from "./text/passage.js" */

/** Main text of these lengths makes a page a short article, or beyond doubt an article. */
export const SHORT_ARTICLE = 200;
export const LONG_ARTICLE = 1_500;

const PARAGRAPH = 100;
const FEWEST_PARAGRAPHS = 3;

const SIGN_IN_FIELDS = `input:is([type=password], [autocomplete*=password], [autocomplete~=one-time-code],
  [autocomplete~=username], [autocomplete~=webauthn])`;
const PAYMENT_FIELDS = `:is(input, select)[autocomplete*=cc-], iframe:is([name^=__privateStripeFrame][title*=input i],
  [name^=braintree-hosted-field], [title*="card number" i], [title*="secure payment" i])`;
const PAYMENT_NAME = /card.?(num|no\b)|cc.?num|credit.?card|\b(cvv|cvc|csc)|\biban\b|kartennummer/i;
const SIGN_IN_HEADING =
  /^\W*((sign|log)[ -]?(in|on|up)\b|anmeld|connexion|se connecter|iniciar sesi|accedi|inloggen|вход|登录|登入|ログイン|로그인)/i;

/**
 * @param {Passage[]} passages The main text.
 * @param {(Document | ShadowRoot)[]} roots
 * @returns {PrivateForm | null}
 */
export function privateFormOf(passages, roots) {
  const fields = roots
    .flatMap((root) => [...root.querySelectorAll("input, select, iframe")])
    .filter((field) => field.checkVisibility({ visibilityProperty: true }));
  const length = textLength(passages);
  const isBesideText = (/** @type {Element} */ field) => length >= SHORT_ARTICLE && isOutside(field, passages);
  if (fields.some((field) => isPaymentField(field) && !isBesideText(field))) return "payment";

  const headings = [document.title, document.querySelector("h1")?.textContent ?? ""];
  const saysSignIn = headings.some((heading) => SIGN_IN_HEADING.test(heading));
  // The first step of a sign-in often asks for the address alone.
  const signIn = fields.filter((field) =>
    field.matches(saysSignIn ? `${SIGN_IN_FIELDS}, [type=email]` : SIGN_IN_FIELDS),
  );
  const isBesideArticle = !saysSignIn && (length >= LONG_ARTICLE || signIn.every(isBesideText));
  return signIn.length > 0 && !isBesideArticle ? "sign-in" : null;
}

/**
 * A bill has labels, figures and a sentence or two.
 * @param {Passage[]} passages
 */
export function isArticle(passages) {
  return passages.filter(({ text }) => lengthOf(text) >= PARAGRAPH).length >= FEWEST_PARAGRAPHS;
}

/** @param {Passage[]} passages */
export function textLength(passages) {
  let length = 0;
  for (const { text } of passages) if ((length += lengthOf(text)) >= LONG_ARTICLE) break;
  return length;
}

/** @param {Element} field */
function isPaymentField(field) {
  const names = ["name", "id", "placeholder", "aria-label"].map((name) => field.getAttribute(name) ?? "");
  return field.matches(PAYMENT_FIELDS) || (field.localName === "input" && PAYMENT_NAME.test(names.join(" ")));
}

/**
 * Whether the field is in the page's header or margin, or at least outside the article that holds the text.
 * @param {Element} field
 * @param {Passage[]} passages
 */
function isOutside(field, passages) {
  const middle = passages[Math.floor(passages.length / 2)].element;
  if (middle.closest("article")?.contains(field) === false) return true;
  for (let outer = field.parentElement; outer && !outer.contains(middle); outer = outer.parentElement) {
    const isMargin = outer.matches("aside, [class*=sidebar], [id*=sidebar]");
    if (isMargin || ["frame", "navigation"].includes(boilerplateOf(outer) ?? "")) return true;
  }
  return false;
}
