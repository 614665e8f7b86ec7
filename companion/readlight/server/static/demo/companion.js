/**
 * @param {string} route
 * @param {unknown} [body]
 */
export async function post(route, body) {
  const options = { method: "POST", body: JSON.stringify(body), keepalive: true };
  const response = await fetch(`/demo/${route}`, options).catch(() => null);
  if (!response) throw new Error("The demo is no longer running.");
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
