// A container runtime cuts long lines at any byte, so what looks invalid may be half a character.

/** The plugins that see to invalid bytes themselves, if they come first. */
export const mendsInvalid = new WeakSet<object>();

/** For such a plugin: the bytes of each line that is not valid UTF-8. */
export const invalidLines = new WeakMap<object, Uint8Array>();
