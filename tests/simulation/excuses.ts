// What a history does not hold the engine to. Each cause is a limit in docs/rotation.md.

/** In a tree, selected files with such names are followed as logs, even if they are copies. */
export function isEachALog({ tree, selectsAll, style: { rotation, infix, naming } }) {
  return tree && selectsAll && (rotation === "link" || (infix && naming !== "date"));
}

/** A new log with a copy's name may pass for a lost generation of which only the header was seen. */
export function mayPassForCopy({ header, cameWithLoss }) {
  return Boolean(header && cameWithLoss);
}

export function excusesFor(history, log, records) {
  const { style: { rotation, naming }, tree, selectsAll, keepsBirths } = history;
  const { generations, earlier, header, first, timesLie, stalled } = log;
  const all = [...earlier, ...generations];
  const hasLines = ({ text, copied }) => text.slice(0, copied).length > header.length;
  const crashed = records.some(({ kind }) => kind === "crash");
  const eachALog = isEachALog(history);

  const deleted = all.some(({ destroyed }) => destroyed);
  const lost = (eachALog ? all : generations).some(({ destroyed }) => destroyed) ||
    all.some(({ damaged }) => damaged);
  const missedCopy = generations.some(({ text, copied = Infinity }) => copied < text.length);
  // A log that has come and gone unseen leaves copies that belong to none.
  const stranded = all.some((each) => each.stranded);
  // A hash of the first line cannot check a part of it.
  const copiedHalf = generations.some(({ text, copied }) =>
    copied > 0 && copied <= text.indexOf("\n")
  );
  // Until a generation has had more, nothing shows that a header is a header.
  const onlyHeaders = header && !earlier.some(hasLines) && !hasLines(generations[0]);
  // A crash forgets what was seen since the start.
  const hadLinesAtMove = ({ text, movedTo }) =>
    (first.length > header.length && text.startsWith(first)) ||
    (!crashed &&
      records.some((each) =>
        /^\d+ /.test(each.text) && text.includes(`\n${each.text}`) &&
        log.paths.slice(0, movedTo).includes(each.path)
      ));
  // Once the tick of its birth is over, a birth time tells a file from a later one with its inode.
  const mayBeClosed = history.maxOpenFiles < 128 || history.isBlockedByHandles ||
    history.checkpoint;
  const hasBirth = ({ wasSettled, lostItsInode }) =>
    keepsBirths && wasSettled && !(lostItsInode && mayBeClosed);
  const movedHeader = header &&
    generations.some((each) => each.movedTo && !hasBirth(each) && !hadLinesAtMove(each));
  // With no known generation in a row, only times show which way its counter runs.
  const guessesWrong = naming !== "date" && (naming !== "down" || timesLie);
  const firstCounter = guessesWrong && earlier.length === 0;
  const hasNoAnchor = history.from === "oldest" && naming !== "date" && timesLie;
  const noDirection = (firstCounter && first.length <= header.length) || hasNoAnchor;
  const hasMoved = log.paths.length > 1;
  // Only times tell a writer that has moved on from a copy, and the order of its files.
  const mayMoveOn = tree && selectsAll && timesLie;
  const noSequence = eachALog && (rotation !== "link" || timesLie || naming === "ring" ||
    records.some(({ code }) => code === "unreadable"));

  // A cursor knows two generations. Only times place the others, or tell two mere headers apart.
  const hasCursor = records.some(({ kind }) => kind === "reconnect");
  const cursorIsBlind = timesLie && hasCursor &&
    (naming !== "date" || (header && all.some((each) => !hasLines(each))));

  // Beside a file with the same header, one that is left over looks like that file being packed.
  const twinHeaders = log.hasLeftOvers && header && all.some((each) => !hasLines(each));
  // The two forms of a copy, under two numbers, look like two generations with the same text.
  const stalledInTwo = stalled && naming === "down" && history.style.keepsOriginal;
  // Only times give the order between copies that are left over and later ones.
  const noOrderOfParts = log.hasLeftOvers && timesLie;

  // With no copies and no lines to go by, new content in `app-1.log` may be a first rotation's.
  const mayBeFirstCopy = history.hasSibling && log.hasRotatedNeighbour && earlier.length === 0 &&
    first.length <= header.length;

  // In a tree, a log that has only its header has no times, which gives a warning.
  const isUntimed = history.from === "time" && eachALog && Boolean(header);

  return {
    isUntimed,
    /** With wrong times, copies that have taken the place of all old ones look like those, packed anew. */
    mayBeRepacked: timesLie && earlier.length > 1 && earlier.every(({ destroyed }) => destroyed),
    /** The first backup looks like an equal generation under a new name, which gives a warning. */
    hasBackups: Boolean(history.style.backup),
    /** A copy whose log has never been seen gives a warning after a second, and is read later. */
    wasAway: log.awayFor >= 1000,
    /** With wrong times, a counter that has gone up can pass for a ring, and new copies for old. */
    ring: cursorIsBlind && naming !== "date" && log.clockLies,
    /** There may be a gap, or a warning. */
    gap: cursorIsBlind || lost || missedCopy || stalled || noDirection || movedHeader || stranded ||
      twinHeaders || mayBeFirstCopy,
    /** Generations that have only a header may be left out, or repeated. */
    headers: lost || deleted || missedCopy || stalled || onlyHeaders || movedHeader ||
      noDirection || twinHeaders ||
      ((eachALog || mayMoveOn) && rotation === "copy"),
    /** Generations may be out of order. */
    order: noDirection || noOrderOfParts || noSequence || (header && deleted) ||
      (guessesWrong && (deleted || lost || hasMoved)),
    /** Lines come under several paths, between which there is no order. */
    paths: hasMoved || mayMoveOn || (eachALog && rotation !== "link"),
    /** Lines may be repeated, but none that was kept may be lost without a gap. */
    repeats: stranded || cursorIsBlind || stalledInTwo ||
      (hasCursor && (noDirection || (header && missedCopy))) ||
      (header && all.some(({ damaged }) => damaged)) ||
      (firstCounter && missedCopy) ||
      (crashed &&
        (noDirection || twinHeaders || copiedHalf || movedHeader || (guessesWrong && deleted) ||
          (rotation === "copy" && lost) ||
          (header && (onlyHeaders || lost || missedCopy || mayMoveOn)))),
    /** A copy that is followed as a log waits for the end of its last line. */
    halves: (eachALog || mayMoveOn) && rotation === "copy",
    /** A copy may be taken for a generation that has none, or lacks its end. */
    mistakenCopy: rotation === "copy" && (lost || missedCopy),
    deleted,
  };
}
