/** Recognises a sign-in or payment page by its fields, and tells it from an article with such a box beside it. */

import { lengthOf } from "./text/extract.js";
import { furnitureOf } from "./text/furniture.js";

/** @import { PrivateForm } from "../shared/messages.js" */
/** @import { Passage } from "./text/passage.js" */

/** Main text of these lengths makes a page a short article, or beyond doubt an article. */
export const SHORT_ARTICLE = 200;
export const LONG_ARTICLE = 1_500;

const SIGN_IN_FIELDS = `input:is([type=password], [autocomplete*=password], [autocomplete~=one-time-code],
  [autocomplete~=username], [autocomplete~=webauthn])`;
const PAYMENT_FIELDS = `:is(input, select)[autocomplete*=cc-], iframe:is([name^=__privateStripeFrame][title*=input i],
  [name^=braintree-hosted-field], [title*="card number" i], [title*="secure payment" i])`;
const PAYMENT_NAME = /card.?(num|no\b)|cc.?num|credit.?card|\b(cvv|cvc|csc)|\biban\b|kartennummer/i;
const SIGN_IN_HEADING =
  /^\W*((sign|log)[ -]?(in|on|up)\b|anmeld|connexion|se connecter|iniciar sesi|accedi|inloggen|вход|登录|登入|ログイン|로그인)/i;

/**
 * @param {Passage[]} passages The main text.
 * @returns {PrivateForm | null}
 */
export function privateFormOf(passages) {
  const fields = fieldsIn(document).filter((field) => field.checkVisibility({ visibilityProperty: true }));
  const length = textLength(passages);
  const isBesideText = (/** @type {Element} */ field) => length >= SHORT_ARTICLE && isOutside(field, passages);
  if (fields.some((field) => isPaymentField(field) && !isBesideText(field))) return "payment";

  const headings = [document.title, document.querySelector("h1")?.textContent ?? ""];
  const saysSignIn = headings.some((heading) => SIGN_IN_HEADING.test(heading));
  // The first step of a sign-in often asks for the address alone.
  const signIn = fields.filter((field) =>
    field.matches(saysSignIn ? `${SIGN_IN_FIELDS}, [type=email]` : SIGN_IN_FIELDS),
  );
  const isArticle = !saysSignIn && (length >= LONG_ARTICLE || signIn.every(isBesideText));
  return signIn.length > 0 && !isArticle ? "sign-in" : null;
}

/** @param {Passage[]} passages */
export function textLength(passages) {
  let length = 0;
  for (const { text } of passages) if ((length += lengthOf(text)) >= LONG_ARTICLE) break;
  return length;
}

/**
 * @param {Document | ShadowRoot} root
 * @returns {Element[]}
 */
function fieldsIn(root) {
  const fields = [...root.querySelectorAll("input, select, iframe")];
  for (const { shadowRoot } of root.querySelectorAll("*")) if (shadowRoot) fields.push(...fieldsIn(shadowRoot));
  return fields;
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
    if (outer.matches("aside, footer, [class*=sidebar], [id*=sidebar]") || furnitureOf(outer) === "navigation")
      return true;
  }
  return false;
}
