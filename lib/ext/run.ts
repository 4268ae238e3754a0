/** A stretch of a file's blocks that lie side by side on the disk, or that are all a hole. */
export interface Run {
  /** The disk block at which it starts. Without one, it reads as zeros. */
  block?: number;
  /** How many blocks it has: one at least. */
  count: number;
}
