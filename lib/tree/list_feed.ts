import type { Progress } from "../drive/feed.ts";
import type { Step } from "../drive/followed_file.ts";
import { PathWatches } from "../drive/path_watches.ts";
import { goalOf } from "../frame/seek.ts";
import { withSlashes } from "../host/path.ts";
import type { World } from "../host/world.ts";
import type { Settings } from "../options.ts";
import type { Looker } from "../track/looker.ts";
import { GroupFeed } from "./group_feed.ts";
import { ListRelations } from "./list_relations.ts";
import type { Member } from "./members.ts";

/** Follows a list of paths, each as if it were the only one, but that no file comes twice. */
export class ListFeed extends GroupFeed {
  protected readonly looker: Looker;
  readonly #relations: ListRelations;
  readonly #watches: PathWatches;

  /** What concerns the follower as a whole is taken from the settings of the first path. */
  constructor(host: World, readonly paths: ReadonlyMap<string, Settings>, progress?: Progress) {
    const [[path, settings]] = paths;
    super(host, path, settings, progress);
    this.#relations = new ListRelations(this.members, this.pool, () => this.looker.mayFindFiles);
    this.looker = this.lookerFor(this.#relations);
    this.#watches = new PathWatches(
      this.world.fs,
      (file) => this.hint(file),
      (path, message) => this.warn(path, "no-watch", message),
    );
  }

  protected get headStart(): number {
    return 0;
  }

  protected begin(): void {
    const setting = { ...this.shared, looker: this.looker };
    for (const [path, settings] of this.paths) {
      this.adviseOn(path);
      const [member, isRestored] = this.enrol(withSlashes(path), path, settings, setting);
      if (!isRestored) member.file.start(settings.mustExist);
      this.#relations.locate(member);
      if (this.finishing) member.file.finish();
      this.wake(member);
    }
    this.looker.runNow(goalOf(this.settings.from) !== undefined);
    this.hasStarted = true;
    this.progress?.begin();
  }

  override close(): void {
    this.#watches.close();
    super.close();
  }

  protected poll(watchersAreDeaf: boolean): void {
    if (this.watches) this.#watches.update(this.files, watchersAreDeaf ? this.files : []);
    for (const file of this.files) this.turns.add(file);
  }

  protected override looked(member: Member): void {
    super.looked(member);
    if (this.#relations.locate(member) && this.hasStarted) this.#watchAnew(member);
  }

  protected override stepMember(member: Member): Step {
    const step = super.stepMember(member);
    if (step.records[0]?.kind === "appeared") this.#watchAnew(member);
    return step;
  }

  /** A directory that was made again may have its old inode, but has lost its watcher. */
  #watchAnew({ file }: Member): void {
    if (this.watches) this.#watches.update(this.files, [file]);
    this.hint(file);
  }
}
