import { isForbidden, messageOf } from "../host/errors.ts";
import type { FileInfo, FileSystem, OpenFile } from "../host/file_system.ts";
import { type File, markOfForbidden, type Need } from "../identify/facts.ts";
import { lengthOf } from "../identify/fingerprint.ts";
import { Unpacked } from "../unpack/unpacked.ts";
import { openSame, Unsettled } from "./open.ts";
import {
  formatIn,
  readContent,
  readFit,
  readLead,
  readOpening,
  readSurface,
  type Sampling,
} from "./sample.ts";
import type { Seeker } from "./seeker.ts";
import type { Task } from "./task.ts";

interface Source extends Sampling {
  open?: () => OpenFile;
  /** Its name is not a copy's, so it is nothing to us if it goes while we look. */
  isStranger?: boolean;
}

/** Reads the facts that a decision asks for. It keeps one file open at a time. */
export class Examiner {
  readonly #sources = new Map<File, Source>();
  #open?: { file: File; handle: OpenFile; unpacked?: Unpacked };

  constructor(readonly fs: FileSystem) {}

  file(path: string, info: FileInfo, source: Source): File {
    const file = { path, info };
    this.#sources.set(file, source);
    return file;
  }

  *answer(need: Extract<Need, { file: File }>, seeker?: Seeker): Task {
    const { file } = need;
    try {
      yield* this.#answer(need, seeker);
    } catch (error) {
      const isGone = error instanceof Unsettled && this.#sources.get(file)!.isStranger;
      if (!isGone && !isForbidden(error)) throw error;
      const damage = `may not be read (${messageOf(error)})`;
      const facts = isGone ? { surface: {} } : { surface: { mark: markOfForbidden(file.info) } };
      Object.assign(file, facts, { opening: {}, lead: {}, content: { damage } });
      if (need.fact === "fit") (file.fits ??= new Map()).set(need.print, "other");
    }
  }

  close(): void {
    const { unpacked, handle } = this.#open ?? {};
    this.#open = undefined;
    (unpacked ?? handle)?.close();
  }

  *#answer(need: Extract<Need, { file: File }>, seeker?: Seeker): Task {
    const { file } = need;
    const source = this.#sources.get(file)!;
    if (this.#open?.file !== file) {
      this.close();
      this.#open = { file, handle: source.open?.() ?? openSame(this.fs, file.path, file.info) };
    }
    const open = this.#open;
    if (need.fact === "surface") {
      file.surface = yield* readSurface(open.handle, file.info.size, source);
      return;
    }
    const format = file.surface!.mark && !open.unpacked && (yield* formatIn(open.handle));
    if (format) open.unpacked = new Unpacked(open.handle, format);
    const { unpacked } = open;
    if (need.fact === "fit") {
      const length = unpacked ? lengthOf(file.content!.print) : undefined;
      const result = yield* readFit(unpacked ?? open.handle, need.print, length);
      (file.fits ??= new Map()).set(need.print, result);
    } else if (need.fact === "firstTime") {
      const { start } = (file.opening ?? file.surface)!.print!.head;
      file.firstTime = yield* seeker!.firstTime(unpacked ?? open.handle, start);
    } else if (need.fact === "position") {
      const { head, witness } = (file.content ?? file.surface)!.print!;
      const extent = { start: head.start, end: witness.end, isPacked: unpacked !== undefined };
      file.position = yield* seeker!.locate(unpacked ?? open.handle, extent);
    } else if (need.fact === "opening") {
      file.opening = { print: unpacked && (yield* readOpening(unpacked, source.reading)) };
    } else if (need.fact === "lead") {
      file.lead = { print: unpacked && (yield* readLead(unpacked)) };
    } else if (unpacked) file.content = yield* readContent(unpacked, source.reading);
    else {
      const damage = "is damaged, or compressed in a format that Spoor does not know";
      file.content = { damage: file.info.size < 10 ? "is cut short" : damage };
    }
  }
}
