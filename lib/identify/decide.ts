// Content says what a file is. Names say in which order. Times only break ties.

import { Account } from "./account.ts";
import { Books, type Verdict } from "./books.ts";
import type { Deciding, Family, File, LogFacts } from "./facts.ts";
import { heirsIn } from "./heirs.ts";
import { type Plan, planOf } from "./plan.ts";
import { amongOtherLogs } from "./rules/known/among_other_logs.ts";
import { backup } from "./rules/known/backup.ts";
import { copyInTheMaking } from "./rules/known/copy_in_the_making.ts";
import { goesOn } from "./rules/known/goes_on.ts";
import { inADatedFolder } from "./rules/known/in_a_dated_folder.ts";
import { inItsRow } from "./rules/known/in_its_row.ts";
import { outOfOrder } from "./rules/known/out_of_order.ts";
import { relatedName } from "./rules/known/related_name.ts";
import { sameFile } from "./rules/known/same_file.ts";
import { sameInode } from "./rules/known/same_inode.ts";
import { withOthersFiles } from "./rules/known/with_others_files.ts";
import { anotherName } from "./rules/missing/another_name.ts";
import { cameBack } from "./rules/missing/came_back.ts";
import { copiedAtTheStart } from "./rules/missing/copied_at_the_start.ts";
import { headerAlone } from "./rules/missing/header_alone.ts";
import { longerCopy } from "./rules/missing/longer_copy.ts";
import { otherCopies } from "./rules/missing/other_copies.ts";
import { shortCopy } from "./rules/missing/short_copy.ts";
import { tookItsPlace } from "./rules/missing/took_its_place.ts";
import { unreadableCopy } from "./rules/missing/unreadable_copy.ts";
import { afterOurOwn } from "./rules/new/after_our_own.ts";
import { beforeAKnownOne } from "./rules/new/before_a_known_one.ts";
import { mayRepeat } from "./rules/new/may_repeat.ts";
import { movedAlong } from "./rules/new/moved_along.ts";
import { spareCopy } from "./rules/old/spare_copy.ts";
import { thereAtTheStart } from "./rules/old/there_at_the_start.ts";
import { unpacked } from "./rules/old/unpacked.ts";
import { whereToStart } from "./rules/old/where_to_start.ts";
import { anotherLogs } from "./rules/rest/another_logs.ts";
import { firstCopy } from "./rules/rest/first_copy.ts";
import { goneEmpty } from "./rules/rest/gone_empty.ts";
import { halfSynced } from "./rules/rest/half_synced.ts";
import { movedAway } from "./rules/rest/moved_away.ts";
import { newLog } from "./rules/rest/new_log.ts";
import { theRest } from "./rules/rest/the_rest.ts";
import { writtenLate } from "./rules/rest/written_late.ts";
import { emptied } from "./rules/set_aside/emptied.ts";
import { growsOnItsOwn } from "./rules/set_aside/grows_on_its_own.ts";
import { halfPacked } from "./rules/set_aside/half_packed.ts";
import { hardLink } from "./rules/set_aside/hard_link.ts";
import { leftOver } from "./rules/set_aside/left_over.ts";
import { untouched } from "./rules/set_aside/untouched.ts";
import { writerMovedOn } from "./rules/set_aside/writer_moved_on.ts";
import { type Wait, waitsOf } from "./wait.ts";

/**
 * Each rule runs for all logs of the family before the next, so that a weak claim cannot beat a
 * strong one. A rule that finds a new row has it catch up on the earlier ones: see `new_row.ts`.
 * docs/rotation.md has the same table in plain words.
 */
export const RULES: Record<string, (account: Account) => Deciding | void> = {
  // Which files count?
  "hard link": hardLink,
  "half packed": halfPacked,
  "emptied": emptied,
  "left over": leftOver,
  "untouched": untouched,
  "grows on its own": growsOnItsOwn,
  "writer moved on": writerMovedOn,

  // Where is each known generation?
  "same file": sameFile,
  "backup": backup,
  "in its row": inItsRow,
  "copy in the making": copyInTheMaking,
  "in a dated folder": inADatedFolder,
  "goes on": goesOn,
  "same inode": sameInode,
  "out of order": outOfOrder,
  "related name": relatedName,
  "among other logs": amongOtherLogs,
  "with others' files": withOthersFiles,

  // What has become of one that is still missing?
  "copied at the start": copiedAtTheStart,
  "short copy": shortCopy,
  "unreadable copy": unreadableCopy,
  "another name": anotherName,
  "other copies": otherCopies,
  "header alone": headerAlone,
  "longer copy": longerCopy,
  "took its place": tookItsPlace,
  "came back": cameBack,

  // Which unknown files are old?
  "there at the start": thereAtTheStart,
  "where to start": whereToStart,
  "unpacked": unpacked,
  "spare copy": spareCopy,

  // Which are new?
  "before a known one": beforeAKnownOne,
  "after our own": afterOurOwn,
  "moved along": movedAlong,
  "may repeat": mayRepeat,

  // What is left?
  "written late": writtenLate,
  "new log": newLog,
  "first copy": firstCopy,
  "another log's": anotherLogs,
  "the rest": theRest,
  "moved away": movedAway,
  "gone empty": goneEmpty,
  "half synced": halfSynced,
};
const IN_ORDER = Object.entries(RULES);
/** All others are about copies or known generations, and most files of a large tree have neither. */
const FOR_A_LONE_FILE = IN_ORDER.filter(([, rule]) => rule === newLog);

export interface Decision {
  outcomes: Map<LogFacts, Plan | Wait>;
  verdicts: ReadonlyMap<File, Verdict>;
  /** If some logs have moved with their folder, the outcomes are void. */
  heirs: Map<LogFacts, LogFacts>;
}

/** Accounts for every file of a family. It yields each fact that it needs and does not have. */
export function* decide(family: Family, now: number): Deciding<Decision> {
  const books = new Books<Account>(family, now, (books, log) => new Account(books, log));
  for (const [name, rule] of isLoneFile(books) ? FOR_A_LONE_FILE : IN_ORDER) {
    books.rule = name;
    for (const account of books.accounts) {
      const deciding = rule(account);
      if (deciding) yield* deciding;
    }
  }
  const waits = waitsOf(books.accounts, now);
  const outcomes = new Map(books.accounts.map((each, i) => [each.log, waits[i] ?? planOf(each)]));
  return { outcomes, verdicts: books.verdicts, heirs: heirsIn(books) };
}

function isLoneFile({ accounts: [{ log, traces }, other] }: Books<Account>): boolean {
  return !other && !log.goal && log.files.length + traces.length === 0;
}
