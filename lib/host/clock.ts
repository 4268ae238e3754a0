/** Tells the time in milliseconds since the epoch. */
export type Clock = () => number;

/** Follows the wall clock but never steps, so setting the time cannot stall a follower. */
export const hostClock: Clock = () => performance.timeOrigin + performance.now();
