/**
 * Recognises a private conversation where no list names its site: turns of text, above a lone box for the next one.
 * A public thread has both as well, so what the box is called and how the turns are drawn decide.
 */

import { looksLikeThread } from "./core.js";
import { asWords } from "./boilerplate.js";
import { areAlike, LINK_LIST_SHARE, outwards, totals } from "./weights.js";

/** @import { Region, Rendered } from "./regions.js" */
/** @import { Weighed } from "./weights.js" */

const COMPOSER = `textarea:not([readonly]), [contenteditable]:not([contenteditable=false], .cm-content), [role=textbox],
  input:is([type=text], :not([type]))`;
const OTHER_FIELD = "input:is([type=text], [type=email], [type=password], [type=tel], :not([type])), textarea";
const SPEAKER = `[data-message-author-role], [data-author-role], [data-message-role], user-query, model-response,
  [data-role=assistant], [data-author=assistant], [data-sender=assistant]`;
const TURN_NAME =
  /\b(msgs?|messages?|chat\w*|conversation|bubbles?|dms?|transcript|turn|incoming|outgoing|sent|received|assistant|bot)\b/;
const CHAT_WORDS =
  /messag|\bsend\b|\bask\b|\bchat|prompt|nachricht|\bsenden|\bfrag|envoy|demand|mensa[gj]e|envia|pregunt|pergunt|\binvia|chiedi|bericht|verstuur|wiadomo|wyślij|mesaj|gönder|pesan|kirim|tin nhắn|gửi|сообщени|отправ|спроси|повідомл|رسال|إرسال|پیام|संदेश|भेज|ข้อความ|消息|訊息|发送|傳送|提问|メッセージ|送信|質問|메시지|전송|보내/i;
const PUBLIC_WORDS =
  /comment|\bpost|reply|answer|review|publi[sceq]|tweet|kommentar|antwort|beitrag|répon|coment|respon|rispon|reactie|komentar|yorum|коммент|ответ|تعليق|टिप्पणी|评论|評論|回复|回覆|コメント|返信|投稿|댓글|답글/i;
const MOST_COMPOSERS = 8;
// The search for turns stops at the first region above the box that has this much text.
const SUBSTANTIAL = 200;
const INDENT_PX = 24;
const LATEST_TURNS = 12;

/**
 * @param {Rendered} rendered
 * @param {Weighed[]} weighed
 * @returns {Region[]} Those that hold the turns.
 */
export function findConversations({ regions, roots }, weighed) {
  const all = (/** @type {string} */ selector) => roots.flatMap((root) => [...root.querySelectorAll(selector)]);
  const [speakers, composers] = [all(SPEAKER), all(COMPOSER).filter(isLoneBox).slice(-MOST_COMPOSERS)];
  if (speakers.length + composers.length === 0) return [];
  const byElement = new Map(regions.map((region) => [region.element, region]));
  const plain = weighed.filter((item) => item.linkShare < LINK_LIST_SHARE);
  const lengthIn = totals(regions, plain, (item) => item.length);
  const children = Map.groupBy(regions.filter(lengthIn), (region) => region.parent);

  /** @param {Element} composer */
  const turnsAbove = (composer) => {
    const words = wordsRound(composer);
    for (const outer of outwards(regionOf(composer, byElement))) {
      const earlier = (children.get(outer) ?? []).filter((region) => isAbove(region.element, composer));
      const [longest] = earlier.toSorted((a, b) => lengthIn(b) - lengthIn(a));
      if (!longest) continue;
      // The turns are in a list of their own, or stand beside the box.
      const list = earlier.filter((region) => areAlike(region, longest)).length > 1 ? outer : longest;
      const items = plain.filter(({ run }) => outwards(run.region).includes(list));
      if (isChat(list, items, words, children)) return [list];
      if (lengthIn(longest) >= SUBSTANTIAL) break;
    }
    return [];
  };
  const spoken = speakers.flatMap((element) => regionOf(element, byElement) ?? []).filter(lengthIn);
  return [...spoken, ...composers.flatMap(turnsAbove)];
}

/**
 * @param {Region} list
 * @param {Weighed[]} items
 * @param {string} words
 * @param {Map<Region | null, Region[]>} children
 */
function isChat(list, items, words, children) {
  const [saysChat, saysPublic] = [CHAT_WORDS.test(words), PUBLIC_WORDS.test(words)];
  const latest = items.slice(-LATEST_TURNS);
  const outside = outwards(list.parent);
  const chains = latest.map(({ run }) => outwards(run.region).filter((region) => !outside.includes(region)));
  const isLog = chains.some((chain) => chain.some(({ element }) => element.role === "log"));
  const isNamed = chains.filter((chain) => chain.some(isNamedTurn)).length > latest.length / 2;
  if (saysPublic) return saysChat && (isLog || isNamed || takeSides(latest)) && !looksLikeThread();
  if (isLog || takeSides(latest)) return true;
  const hasHeadline = (/** @type {Region | null} */ region) => !!region?.element.querySelector("h1");
  if (!saysChat) return isNamed && !hasHeadline(list.parent) && !looksLikeThread();
  if (isNamed) return true;
  let turns = [list];
  while (turns.length === 1 && children.has(turns[0])) turns = children.get(turns[0]) ?? [];
  const areBlocks = turns.every((turn) => turn.element.localName === turns[0].element.localName);
  const isArticle = turns.length > 1 && turns[0].element.matches("p, section");
  return areBlocks && !hasHeadline(isArticle || turns.length === 1 ? list.parent : list);
}

/** @param {Region} region */
function isNamedTurn({ element }) {
  const names = ["class", "id", "data-testid", "aria-label"].map((name) => element.getAttribute(name) ?? "");
  return element.hasAttribute("data-message-id") || TURN_NAME.test(asWords([element.localName, ...names].join(" ")));
}

/**
 * Speech bubbles: one under the other, some to the left and some to the right.
 * @param {Weighed[]} items
 */
function takeSides(items) {
  const boxes = items
    .filter((item) => !item.run.region.style.endsWith("heading"))
    .map(({ run }) => run.region.element.getBoundingClientRect());
  const shifts = boxes.slice(1).flatMap((box, index) => {
    const [left, right] = [box.left - boxes[index].left, box.right - boxes[index].right];
    const isShifted = Math.min(Math.abs(left), Math.abs(right)) > INDENT_PX && left * right > 0;
    return isShifted ? [box.top >= boxes[index].bottom - 1] : [];
  });
  return shifts.length > 0 && shifts.every(Boolean);
}

/**
 * A contact form asks for a name too, and a search box is not for writing in.
 * @param {Element} field
 */
function isLoneBox(field) {
  if (!field.checkVisibility() || field.closest("search, [role=search], nav, header")) return false;
  const others = [...(field.closest("form")?.querySelectorAll(OTHER_FIELD) ?? [])].filter((each) => each !== field);
  if (others.some((other) => other.checkVisibility({ visibilityProperty: true }))) return false;
  return field.localName !== "input" || CHAT_WORDS.test(wordsRound(field));
}

/**
 * What the box and its buttons are called.
 * @param {Element} field
 */
function wordsRound(field) {
  let box = field;
  const buttonsIn = () => [...box.querySelectorAll("button, input[type=submit], [role=button], label")];
  for (let level = 0; level < 3 && buttonsIn().length === 0 && box.localName !== "form"; level++) {
    box = box.parentElement ?? box;
  }
  const { top } = field.getBoundingClientRect();
  const near = buttonsIn().filter((button) => box.localName === "form" || button.getBoundingClientRect().bottom > top);
  const labels = ["placeholder", "aria-label", "aria-placeholder", "data-placeholder", "title"];
  return [field, ...field.querySelectorAll("[data-placeholder]"), ...near]
    .flatMap((each) => labels.map((name) => each.getAttribute(name)))
    .concat(near.map((button) => button.getAttribute("value") ?? button.textContent))
    .join(" ");
}

/**
 * Earlier in the page, and not in another column.
 * @param {Element} element
 * @param {Element} below
 */
function isAbove(element, below) {
  const [upper, lower] = [element.getBoundingClientRect(), below.getBoundingClientRect()];
  const middle = (lower.left + lower.right) / 2;
  return upper.top < lower.top && upper.left <= middle && middle <= upper.right && !element.contains(below);
}

/**
 * @param {Element} element
 * @param {Map<Element, Region>} byElement
 */
function regionOf(element, byElement) {
  /** @type {Node | null} */
  let node = element;
  while (node && !byElement.has(/** @type {Element} */ (node))) {
    node = node instanceof ShadowRoot ? node.host : node.parentNode;
  }
  return byElement.get(/** @type {Element} */ (node)) ?? null;
}
