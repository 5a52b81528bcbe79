import { described, FLAG, OPEN_OBJECT, TEXT, TIME } from './openapi/schema.js';

export const RECORD_FIELDS = {
  id: TEXT,
  disabled: FLAG,
  attributes: described(OPEN_OBJECT, 'The extension attributes'),
  createdAt: TIME,
  updatedAt: TIME,
};

export const NOT_FOUND = { 404: 'Unknown or deleted' };
