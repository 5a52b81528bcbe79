import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ApiError, download, type Query, withQuery } from './api.js';
import { Notice } from './components/notice.js';
import { t } from './language/language.js';

/** A button that saves every page of a filtered list as a workbook, and a notice if that fails. */
export function useDownload(
  list: 'leavers' | 'trail',
  filter: Query,
): { button: VNode; failure: VNode | undefined } {
  const [error, setError] = useState<ApiError>();
  const save = (): void => {
    const path = withQuery(`${list}/export`, { ...filter, format: 'xlsx' });
    download(path, `${list}.xlsx`).then(() => setError(undefined), setError);
  };
  return {
    button: (
      <button class="reads" onClick={save}>
        {t('Download')}
      </button>
    ),
    failure: error && <Notice tone="bad">{error.message}</Notice>,
  };
}
