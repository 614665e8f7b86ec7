// The background registers this line for every page while a study session runs. results/anti-flicker.js reads the mark.
Reflect.set(globalThis, "readlightInSession", true);
