import { Checkpoint } from "./checkpoint/checkpoint.ts";
import type { Feed, Progress } from "./drive/feed.ts";
import { type Follower, RecordStream } from "./drive/follower.ts";
import { type Disk, hostDisk } from "./host/disk.ts";
import { hostWorld, type World } from "./host/world.ts";
import type { Settings } from "./options.ts";
import { withBriefHandles } from "./track/brief.ts";

let disk: Disk | undefined;

/** Puts a feed on the runtime's file system, clock and disk, and makes a follower of it. */
export function openFollower<R>(
  settings: Settings,
  makeFeed: (world: World, progress?: Progress) => Feed,
): Follower<R> {
  const { fileSystem, checkpoint } = settings;
  const world = withBriefHandles(hostWorld(fileSystem));
  const makeProgress = () => {
    if (checkpoint === undefined) return;
    disk ??= hostDisk();
    return new Checkpoint(disk, checkpoint, world, fileSystem ? (path) => path : disk.absolute);
  };
  const follower: Follower = new RecordStream(
    settings,
    makeProgress,
    (progress) => makeFeed(world, progress),
  );
  return follower as Follower<R>;
}
