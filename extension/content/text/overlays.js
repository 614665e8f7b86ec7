/** Tells a post that was opened over the page from the notices that lie there: consent, sign-up and the like. */

/** @import { Region } from "./regions.js" */

const SHORTEST_POST = 100;
const LARGE_SHARE = 0.25;
const CONSENT_NAME = /consent|gdpr|cookie|\bcmp\b|onetrust|didomi|usercentrics|sp_message|truste/i;
const CONSENT_WORDS = [
  /cookie|куки|çerez|クッキー|쿠키/i,
  /\bpartner|partenaires|socios|parceiros|партн[её]р|合作伙伴/i,
  /consent|\baccept|agree\b|einwillig|zustimm|akzept|acept|aceit|accett|toestemming|соглас|同意|동의/i,
  /privacy|personal data|datenschutz|données pers|confidentialit|privacidad|конфиденц|隐私|プライバシー|개인정보/i,
  /personali[sz]|advertising|tracking|werbung|publicit|publicidad|реклам|广告|広告/i,
];
const SAMPLE_CHARS = 3_000;

/** @param {Region} region */
export function isConsentNotice({ element, boilerplate }) {
  const isNamed = [element, element.parentElement].some(
    (each) => each !== document.body && CONSENT_NAME.test(`${each?.getAttribute("id")} ${each?.getAttribute("class")}`),
  );
  if (boilerplate !== "overlay" && !isNamed) return false;
  const text = (element.textContent ?? "").slice(0, SAMPLE_CHARS);
  const signs = CONSENT_WORDS.filter((words) => words.test(text)).length;
  // Some apps are fixed to the window as a whole, with their notice inside.
  return (
    signs >= (isNamed && boilerplate === "overlay" ? 1 : isNamed ? 2 : 3) && !element.querySelector("main, article")
  );
}

/**
 * @param {Region} region An overlay.
 * @param {number} prose
 */
export function isOpenedPost({ element }, prose) {
  if (prose < SHORTEST_POST || element.querySelector("input:is([type=email], [type=password])")) return false;
  const { left, top, right, bottom } = element.getBoundingClientRect();
  const [x, y] = [innerWidth / 2, innerHeight / 2];
  const width = Math.max(0, Math.min(right, innerWidth) - Math.max(left, 0));
  const height = Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0));
  // A notice is a strip along an edge, and a side panel is as high as the window.
  const isPanel = height > 0.8 * innerHeight && width > LARGE_SHARE * innerWidth;
  return isPanel || (left < x && x < right && top < y && y < bottom);
}
