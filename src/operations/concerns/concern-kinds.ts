// The console loads this file too, so it imports nothing.

export interface Kind {
  /** It is critical if a leaver may still have access, or callbacks are being lost. */
  severity: 'critical' | 'warning';
  /** The console's view that shows more. */
  page: string | null;
  /** These go to a chat group, so they never name a person. `one|many` is chosen by the count. */
  en: readonly [message: string, advice: string];
  /** Model-translated. */
  zh: readonly [message: string, advice: string];
}

/** In the order in which they are listed. */
export const KINDS = {
  database: {
    severity: 'critical',
    page: null,
    en: [
      'The database is down, locked, full or read-only, so callbacks are refused.',
      'The log has the cause. Once it is fixed, retry in OneAccess each callback since this began. Or run a full sync there, and then {reconcile}.',
    ],
    zh: [
      '数据库已停机、被锁、已满或只读，回调会被拒绝。',
      '原因见日志。恢复后请在 OneAccess 中重试自问题开始以来的每个回调，或执行全量同步，再{reconcile}。',
    ],
  },
  'mass-removal': {
    severity: 'critical',
    page: 'mass-removal',
    en: [
      'A mass removal is being held. Releasing it would take access from 1 person.|A mass removal is being held. Releasing it would take access from {count} people.',
      'If it is a mistake, undo it in OneAccess first. Then release it. Unless ONEACCESS_LEAVER_LIMIT is set, it is released by itself 24 hours after it began.',
    ],
    zh: [
      '批量移除已被拦截，放行后将有 {count} 人失去权限。',
      '如属误操作，请先在 OneAccess 中撤销，然后放行。若未设置 ONEACCESS_LEAVER_LIMIT，拦截开始 24 小时后会自动放行。',
    ],
  },
  'leaver-overdue': {
    severity: 'critical',
    page: 'leavers',
    en: [
      '1 leaver may still have access, and the deadline has passed.|{count} leavers may still have access, and the deadline has passed.',
      'Find the handler that has not closed their access, and fix it. If a review found an account open, apply the review.',
    ],
    zh: [
      '{count} 名离职人员超过时限后可能仍有权限。',
      '请查看他们在等待哪个处理器，并修复它。如果是审查发现账号仍然启用，请应用该审查。',
    ],
  },
  'delivery-failed': {
    severity: 'critical',
    page: 'deliveries',
    en: [
      '1 delivery to the handler {handler} has failed.|{count} deliveries to the handler {handler} have failed.',
      'A failed delivery is not attempted again by itself. Retry it, or skip it.',
    ],
    zh: ['处理器 {handler} 有 {count} 条投递失败。', '失败的投递不会再自动尝试。请重试或跳过。'],
  },
  'handler-missing': {
    severity: 'critical',
    page: 'handlers',
    en: [
      'No replica has the handler {handler}, so its deliveries are piling up.',
      'Deploy it again, or retire it.',
    ],
    zh: ['没有任何副本带有处理器 {handler}，它的投递会一直积压。', '请重新部署它，或将其注销。'],
  },
  restored: {
    severity: 'critical',
    page: 'reconciliation',
    en: [
      'The database was restored from a backup made at {backupAt}, so people who have left since may have access.',
      'Take these steps in order: {steps}. If none is needed, {done}.',
    ],
    zh: [
      '数据库已恢复到 {backupAt} 的备份，此后离职的人可能仍有权限。',
      '请依次完成：{steps}。如果都不需要，请{done}。',
    ],
  },
  'callback-refused': {
    severity: 'critical',
    page: 'overview',
    en: [
      '1 callback was refused, and is still unresolved.|{count} callbacks were refused, and are still unresolved.',
      'Fix the cause, and retry each refused callback in OneAccess. Dismiss any that is not needed.',
    ],
    zh: [
      '有 {count} 个被拒绝的回调尚未补上。',
      '请排除原因后在 OneAccess 中逐一重试，不需要的可以忽略。',
    ],
  },
  'reconciliation-open': {
    severity: 'critical',
    page: 'reconciliation',
    en: [
      'The last comparison with OneAccess left 1 difference unresolved.|The last comparison with OneAccess left {count} differences unresolved.',
      'Follow the advice in its report, and then compare again.',
    ],
    zh: [
      '与 OneAccess 有 {count} 处差异待处理。',
      '报告中列出了每一处的处理办法。之后请再次对账。',
    ],
  },
  'handler-failing': {
    severity: 'warning',
    page: 'deliveries',
    en: [
      'The handler {handler} keeps failing: 1 delivery has failed at least three times.|The handler {handler} keeps failing: {count} deliveries have failed at least three times.',
      'Unless it is paused, it catches up within two minutes once the cause is fixed, or at once if you retry.',
    ],
    zh: [
      '处理器 {handler} 持续失败，已有 {count} 条投递失败三次或以上。',
      '只要未暂停，排除原因后它会在两分钟内自动补上；也可以立即重试。',
    ],
  },
  'review-open': {
    // Critical while a leaver is among them.
    severity: 'warning',
    page: 'handlers',
    en: [
      'The last review of the accounts in {handler} left 1 finding unresolved.|The last review of the accounts in {handler} left {count} findings unresolved.',
      'Follow the advice in its report, and then review again.',
    ],
    zh: [
      '{handler} 的账号审查有 {count} 项待处理。',
      '报告中列出了每一项的处理办法。之后请再次审查。',
    ],
  },
  'review-failed': {
    severity: 'warning',
    page: 'handlers',
    en: ['The last review of {handler} did not succeed.', 'Fix the cause, and review again.'],
    zh: ['{handler} 最近一次账号审查未成功。', '请排除原因后再次审查。'],
  },
  'reconciliation-failed': {
    severity: 'warning',
    page: 'reconciliation',
    en: [
      'The last comparison with OneAccess did not succeed.',
      'Fix the cause, and compare again.',
    ],
    zh: ['最近一次对账未成功。', '请排除原因后再次对账。'],
  },
  'handler-paused': {
    severity: 'warning',
    page: 'handlers',
    en: ['The handler {handler} is paused.', 'Its deliveries pile up until you resume it.'],
    zh: ['处理器 {handler} 已暂停。', '在你恢复它之前，它的投递会一直积压。'],
  },
} as const satisfies Record<string, Kind>;

export type ConcernKind = keyof typeof KINDS;

export const CONCERN_KINDS = Object.keys(KINDS) as ConcernKind[];

/**
 * What follows a restore, in its order, as docs/backup.md has it too. A step that we cannot see being
 * done is shown until one that we can is, or to the end.
 */
export const RESTORE_STEPS = {
  sync: {
    shownUntil: 'reconcile',
    en: 'run a full sync in OneAccess',
    zh: '在 OneAccess 中执行全量同步',
  },
  reconcile: {
    shownUntil: 'reconcile',
    en: '{reconcile}, and follow its advice until no difference is left',
    zh: '{reconcile}，并按其建议处理，直到没有待处理的差异',
  },
  resume: { shownUntil: 'resume', en: 'resume the paused handlers', zh: '恢复已暂停的处理器' },
  review: {
    shownUntil: 'review',
    en: 'let the service review each handler that keeps accounts, which it does by itself unless that is paused',
    zh: '等待服务审查每个带 accounts 的处理器（只要未暂停，就会自动进行）',
  },
  erase: {
    shownUntil: 'end',
    en: 'repeat any erasure, and any change of operators, made since the backup',
    zh: '再次执行备份之后做过的抹除和操作员变更',
  },
  backfill: {
    shownUntil: 'end',
    en: 'backfill the other handlers',
    zh: '对其他处理器执行回填',
  },
} as const;

export type RestoreStep = keyof typeof RESTORE_STEPS;
