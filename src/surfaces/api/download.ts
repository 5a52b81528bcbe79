import { Readable } from 'node:stream';
import { applyDecorators, StreamableFile } from '@nestjs/common';
import { IsTimeZone } from 'class-validator';
import type { Request } from 'express';
import {
  ChoiceParameter,
  TextParameter,
} from '../../operations/actions/input/parameter.decorators.js';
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

export function ZoneParameter(): PropertyDecorator {
  return applyDecorators(
    TextParameter(
      "Of a workbook's times, and of a since or until without a zone. By default ONEACCESS_TIME_ZONE, or UTC",
    ),
    IsTimeZone({ message: '$property must be an IANA name, such as Asia/Shanghai' }),
  );
}
