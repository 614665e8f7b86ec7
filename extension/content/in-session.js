// The background registers this line for every page while a study session runs. results/curtain.js reads the mark.
Reflect.set(globalThis, "readlightInSession", true);
