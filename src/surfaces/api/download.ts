import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import type { Request } from 'express';
import { ChoiceParameter } from '../../operations/actions/input/parameter.decorators.js';
import {
  encodeTable,
  type Format,
  FORMATS,
  type Rows,
} from '../../operations/tables/encode-table.js';

/** @param name The file's, without its ending. */
export function download(
  request: Request,
  name: string,
  table: Rows,
  format: Format,
): StreamableFile {
  const disposition = `attachment; filename="${name}.${format}"`;
  const file = new StreamableFile(Readable.from(encodeTable(table, format)), { disposition });
  // Nest would end the answer as usual, and half a file would pass for a whole one.
  return file.setErrorHandler(() => request.socket.destroy());
}

export function FormatParameter(): PropertyDecorator {
  return ChoiceParameter(
    'jsonl by default. The file has every page, whatever limit and cursor say',
    FORMATS,
  );
}
