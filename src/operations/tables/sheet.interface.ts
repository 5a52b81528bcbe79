/** Text as a person sees it, a date in ISO form, or the reason why there is nothing to read. */
export type Cell = string | { date: string } | { problem: string };

export interface Row {
  /** As an editor or a spreadsheet numbers it. */
  line: number;
  cells: Cell[];
  isHidden?: boolean;
}

/** The rows that are not empty, of a text file or of one sheet of a workbook. */
export interface Sheet {
  rows: Row[];
  /** In a workbook only. */
  name?: string;
  /** In a workbook only: ranges of column indexes. */
  hiddenColumns?: { first: number; last: number }[];
  /** In a text file only. */
  separator?: string;
}
