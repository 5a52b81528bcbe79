import { SetupError } from '../../../platform/common/errors.js';
import { excerpt } from '../../../platform/common/text.js';
import { asIdentifier, isFilled, shownIn } from '../cell-text.js';
import type { Row } from '../sheet.interface.js';
import type { Table } from '../table.js';
import { headerKey } from './header.js';
import { saysInactive, type StatusKind, statusKindOf } from './status-words.js';

/** One `--inactive COLUMN=VALUE`. */
export interface InactiveRule {
  column: string;
  value: string;
}

interface StatusColumn {
  index: number;
  header: string;
  kind: StatusKind | undefined;
  /** The values that `--inactive` gives it. */
  named: string[];
}

export function parseInactiveRule(flag: string): InactiveRule {
  const [, column, value] = /^([^=]+)=(.*)$/s.exec(flag) ?? [];
  if (column === undefined || value === undefined)
    throw new SetupError('--inactive takes COLUMN=VALUE, such as --inactive status=left.');
  return { column, value };
}

/** The columns of a table that say who is active. */
export class StatusColumns {
  readonly columns: StatusColumn[];

  constructor(
    private readonly table: Table,
    rules: readonly InactiveRule[],
  ) {
    const all = table.headers.map((header, index) => ({
      index,
      header,
      kind: this.kindOf(header, index),
      named: rules
        .filter(({ column }) => headerKey(column) === headerKey(header))
        .map(({ value }) => folded(value)),
    }));
    // Naming one status column sets the others aside. That is how a disagreement is settled.
    const isChosen = all.some(({ kind, named }) => kind && named.length > 0);
    this.columns = all.filter(({ kind, named }) => named.length > 0 || (kind && !isChosen));
  }

  /** Throws where the row leaves doubt. */
  isInactive(row: Row): boolean {
    const { table, columns } = this;
    const verdicts = columns.map((column) => this.verdict(column, row));
    const inactive = columns.filter((_, place) => verdicts[place] === true);
    const active = columns.find(({ named }, place) => verdicts[place] === false && !named.length);
    const [first] = inactive;
    if (first && active && inactive.every(({ named }) => named.length === 0)) {
      throw table.fault(
        row,
        first.index,
        `it says inactive, but "${active.header}" says active. Name the columns that decide with --inactive COLUMN=VALUE`,
      );
    }
    if (!first && row.isHidden) {
      const problem =
        'the row is hidden, and nothing marks it as inactive. Clear the filter or unhide the row, or else delete it';
      throw table.fault(row, table.keyColumn, problem);
    }
    return first !== undefined;
  }

  /** Undefined for a blank under `disabled`, which says nothing against any other column. */
  private verdict({ index, kind, named }: StatusColumn, row: Row): boolean | undefined {
    const value = this.table.text(row, index).trim();
    const said = kind && saysInactive(kind, value);
    if (named.length > 0) return named.includes(folded(value)) || said === true;
    if (this.table.isColumnHidden(index)) {
      const problem = 'the column is hidden. Unhide or delete it, or use --inactive COLUMN=VALUE';
      throw this.table.fault(row, index, problem);
    }
    if (said !== undefined || (kind === 'disabled' && !value)) return said;
    const what = value ? `"${excerpt(value, 40)}"` : 'a blank';
    throw this.table.fault(
      row,
      index,
      `it is not clear whether ${what} means active. Name each value that does not with --inactive COLUMN=VALUE`,
    );
  }

  private kindOf(header: string, index: number): StatusKind | undefined {
    const values = this.table.rows.map(({ cells }) => shownIn(cells[index]));
    const kind = statusKindOf(header, values);
    const isUsed = kind && this.table.rows.some(({ cells }) => isFilled(cells[index]));
    return isUsed && !this.table.isExportedAttribute(index) ? kind : undefined;
  }
}

function folded(value: string): string {
  return asIdentifier(value.normalize('NFKC')).toLowerCase();
}
