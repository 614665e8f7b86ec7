/** Notices a video call on a site that no list names: live video, from a camera or from another person, is playing. */

const MEDIA_EVENTS = ["playing", "emptied", "ended", "pause"];

/** @type {Set<HTMLVideoElement>} */
const players = new Set();

export function isInCall() {
  for (const player of players) {
    const stream = player.srcObject;
    if (!player.isConnected || !(stream && Reflect.get(stream, "active"))) players.delete(player);
  }
  return players.size > 0;
}

/** @param {() => void} onChange */
export function watchCalls(onChange) {
  /** @param {Event} event */
  const look = ({ target }) => {
    if (!(target instanceof HTMLVideoElement) || !(target.srcObject || players.has(target))) return;
    players.add(target);
    onChange();
  };
  for (const type of MEDIA_EVENTS) addEventListener(type, look, { capture: true });
}
