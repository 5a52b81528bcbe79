import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { type ApiError, download, type Query, withQuery } from './api.js';
import { Notice } from './components/notice.js';
import { TIME_ZONE } from './format.js';
import { t } from './language/language.js';
import { daysIn } from './period.js';
import { useRoute } from './route.js';

/** A button that saves every page of a filtered list as a workbook in the page's time zone, and a notice if that fails. */
export function useDownload(
  list: 'leavers' | 'trail',
  filter: Query,
): { button: VNode; failure: VNode | undefined } {
  const [error, setError] = useState<ApiError>();
  const [from, to] = daysIn(useRoute().parameters);
  const save = (): void => {
    const path = withQuery(`${list}/export`, { ...filter, format: 'xlsx', timeZone: TIME_ZONE });
    const name = [list, from && `from-${from}`, to && `to-${to}`, TIME_ZONE.replaceAll('/', '-')];
    download(path, `${name.filter(Boolean).join('_')}.xlsx`).then(
      () => setError(undefined),
      setError,
    );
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
