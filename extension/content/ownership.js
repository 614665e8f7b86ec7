/**
 * A document belongs to whoever had the browser when it was loaded, and in a study to the task of that moment.
 * Otherwise a tab left open would give its text to the next person's history, or its search to the next condition.
 */

/** @import { Admission } from "../shared/messages.js" */

/** @type {string | undefined} */
let loadedFor;

/**
 * @param {Admission} admission
 * @returns {Admission}
 */
export function claimed(admission) {
  const now = JSON.stringify([admission.study?.id, admission.study?.task]);
  loadedFor ??= now;
  return admission.skipReason || loadedFor === now
    ? admission
    : { ...admission, skipReason: "left-over", engine: null };
}
