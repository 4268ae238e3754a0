import type { EventRecord, WarningRecord } from "../../records.ts";
import { type Command, isForDirectory } from "../parse/command.ts";
import { complain, reasonOf } from "./diagnostics.ts";
import { printable, quoted, quotedIfNeeded } from "./quote.ts";
import { labelOf } from "../read/source.ts";

const NO_SUCH_FILE = "No such file or directory";
/** Why a path cannot be read, or that it has just become readable and given no data yet. */
type State = "missing" | "unreadable" | "untailable" | "back";

/** Tells of events on standard error, in GNU tail's words where it has any. */
export class EventReporter {
  readonly #states = new Map<string, State>();

  constructor(readonly command: Command) {}

  /** Notes trouble that has been reported already. */
  note(path: string, state: State): void {
    this.#states.set(path, state);
  }

  /** Data from a missing path is that of its rotated copies. */
  noteData(path: string): void {
    if (this.#states.get(path) !== "missing") this.#states.delete(path);
  }

  report(event: EventRecord): void {
    const message = this.#messageFor(event);
    if (message) complain(message);
  }

  #messageFor(event: EventRecord): string | undefined {
    const { path } = event;
    const [name, prefix] = [quoted(labelOf(path)), `${quotedIfNeeded(labelOf(path))}:`];
    const before = this.#states.get(path);
    switch (event.kind) {
      case "appeared":
        this.note(path, "back");
        if (before === "unreadable") return `${name} has become accessible`;
        return `${name} has appeared;  following new file`;
      case "removed":
        this.note(path, "missing");
        if (before === "missing") return;
        return `${
          this.command.retry ? `${name} has become inaccessible:` : prefix
        } ${NO_SUCH_FILE}`;
      case "rotation":
        this.noteData(path);
        if (before === "back") return;
        if (event.reason === "truncated") return `${prefix} file truncated`;
        return `${name} has been replaced;  following new file`;
      case "gap":
        // Of a mere `> app.log`, the rotation that comes next says all there is: "file truncated".
        if (event.reason === "truncated" && !event.file && !event.bytes) return;
        return `${prefix} data ${event.reason === "unreadable" ? "is" : "may be"} lost: ${
          printable(event.message)
        }`;
      case "warning":
        return this.#warningFor(event, name, prefix);
    }
  }

  #warningFor({ path, code, message }: WarningRecord, name: string, prefix: string) {
    // The command has said that it cannot open the path, and a shell expands globs for it.
    if (code === "not-a-path") return;
    if (code === "symlink" && message.includes("replaced")) {
      return `${name} has been replaced with an untailable symbolic link; see --symlinks`;
    }
    const state = code === "not-a-file" ? "untailable" : code === "unreadable" && code;
    if (!state) return printable(message.startsWith(`${path} `) ? message : `${prefix} ${message}`);
    if (this.#states.get(path) === state) return;
    this.note(path, state);
    if (state === "untailable" && isForDirectory(this.command)) {
      return `${name} is not a regular file, so it is skipped`;
    }
    if (state === "untailable") {
      const outcome = this.command.follow === "descriptor" ? "; giving up on this name" : "";
      return `${name} has been replaced with an untailable file${outcome}`;
    }
    return `${name} has become inaccessible: ${reasonOf(message)}`;
  }
}
