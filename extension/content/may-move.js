// The background registers this line for the one address of a search that may be reordered. Unlike a message, it is
// sure to be there before the page's first frame. The page cannot see the mark, which results/anti-flicker.js reads.
Reflect.set(globalThis, "readlightMayMove", true);
