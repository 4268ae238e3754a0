import type { Account } from "../account.ts";
import type { File } from "../facts.ts";
import type { Row } from "../rows/row.ts";
import { Backups } from "./backups.ts";

interface InRow {
  file: File;
  row: Row;
}

export function backupsOf(account: Account): Backups {
  return account.backups ??= new Backups();
}

/** Remembers a file as a backup. Unless its row surely has such, the consumer will be told. */
export function setAside(account: Account, { file, row }: InRow, original: InRow, isSure: boolean) {
  account.judge(file, "second container");
  account.toRemember.add(file);
  account.between.add(file);
  const backups = backupsOf(account);
  backups.add(file, row, original.file, original.row);
  if (isSure) backups.doubts.delete(row);
  else if (!backups.doubts.has(row)) backups.doubts.set(row, file);
}
