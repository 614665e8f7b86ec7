// A content script cannot be a module, so this one imports the rest. A page's content security policy does not apply.
// The mark lives in the extension's own world, where the page cannot see it, and stops a second injection from
// counting everything twice.
if (!Reflect.has(globalThis, "readlightLoaded") && document.contentType.includes("html")) {
  Reflect.set(globalThis, "readlightLoaded", true);
  void import(chrome.runtime.getURL("content/main.js"));
}
