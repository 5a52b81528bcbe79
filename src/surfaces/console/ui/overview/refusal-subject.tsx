import type { VNode } from 'preact';
import { nameOf } from '../../../../records/directory/names.js';
import type { DirectoryRecord } from '../../../../records/directory/records.js';
import type { Refusal } from '../../../../records/refusals/stored-refusals.js';
import { type Kind, linkToRecord, pathOf } from '../directory/records.js';
import { useResource } from '../use-resource.js';

export function subjectOf({ subjectId, username, organizationCode }: Refusal): string | null {
  return subjectId ?? username ?? organizationCode;
}

/** Whom a refusal was about: by the directory's name for them, if it has one. */
export function RefusalSubject({ refusal }: { refusal: Refusal }): VNode {
  const { subjectId, username, organizationCode, type } = refusal;
  const key = username ?? organizationCode;
  if (!subjectId) return <bdi>{key}</bdi>;
  return (
    <Named
      kind={type?.endsWith('_USER') ? 'user' : 'organization'}
      id={subjectId}
      fallback={key ?? subjectId}
    />
  );
}

function Named({ kind, id, fallback }: { kind: Kind; id: string; fallback: string }): VNode {
  const { data } = useResource<DirectoryRecord>(pathOf(kind, id), 'once');
  return (
    <a href={linkToRecord(kind, id)}>
      <bdi>{data ? nameOf(data) : fallback}</bdi>
    </a>
  );
}
