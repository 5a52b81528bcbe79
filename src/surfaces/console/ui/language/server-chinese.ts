import type { MessageCode } from '../../../../platform/common/messages/message.js';

/** The words of server-english.ts, model-translated. */
export const SERVER_CHINESE: Record<MessageCode, string> = {
  tokenWrong: '令牌与 ONEACCESS_TOKEN 不一致。请在 OneAccess 的安全令牌中填写相同的值。',
  tokenMissing:
    '请求没有携带令牌。请在 OneAccess 中设置安全令牌，并让代理透传 Authorization 请求头。',
  settingQuoted: '{name} 两端带有引号，引号被当成了值的一部分。请去掉引号。',
  guardRefused: '应用的某个守卫拒绝了此请求。请让它放行 isOneAccessRoute(context) 为真的请求。',
  notSigned: '请求没有签名。请在 OneAccess 的签名密钥中填写 ONEACCESS_SIGNATURE_KEY 的值。',
  signedWithEncryptionKey: '签名密钥和加密密钥填反了。请核对这里和 OneAccess 中的设置。',
  signatureKeyWrong:
    'ONEACCESS_SIGNATURE_KEY 与 OneAccess 的签名密钥不一致，或请求体在途中被改动。',
  timestampOff:
    '允许的时间偏差为 {seconds} 秒。除非这是重发的旧请求，否则请校准本机时钟，或调大 ONEACCESS_TIMESTAMP_TOLERANCE。',
  encryptionKeyMissing:
    '数据像是加密的，但没有设置密钥。请将 ONEACCESS_ENCRYPTION_KEY 设为 OneAccess 的加密密钥。',
  notEncrypted:
    '数据没有加密，但设置了 ONEACCESS_ENCRYPTION_KEY。请在 OneAccess 中填写该加密密钥，或在这里删除它。',
  algorithmWrong: 'OneAccess 使用 {algorithm} 加密。请设置 ONEACCESS_ALGORITHM={algorithm}。',
  previousAlgorithmWrong:
    'OneAccess 使用 {algorithm} 和旧密钥加密。请设置 ONEACCESS_ALGORITHM_PREVIOUS={algorithm}。',
  encryptedWithSignatureKey:
    '数据是用签名密钥加密的。请核对这里和 OneAccess 中的两个密钥是否填反。',
  encryptionKeyWrong: 'ONEACCESS_ENCRYPTION_KEY 与 OneAccess 的加密密钥不一致。',
  bodyCompressed: '请让发送方或中间的代理不要压缩请求体。',
  bodyTooLarge: '如果该事件属实，请调大 ONEACCESS_MAX_BODY。',
  uploadSlow: '上传耗时超过 {seconds} 秒。',
  uploadCut: '发送方或代理断开了连接。',
  tooManyLargeBodies: '同时到达的大请求过多。',
  queueFull: '有 {count} 个事件在等待写入：数据库或某个提交前处理器太慢。',
  databaseUnavailable: '数据库不可用：{cause}',
  typeUnsupported: '要接受此类型，请添加一个带 newType: true 的提交前处理器。',
  mappingWrong: '请检查 OneAccess 中的属性映射。',
  recordUnknown: '请在 OneAccess 中执行全量同步。',
  overtaken: '更新的事件已先到达。如果仍需要此变更，请重新同步该记录。',
  aboutFormerHolder:
    '此事件可能针对以前使用该用户名或编码的一方。请在 OneAccess 中核对该记录，确认应收回其访问权限后再重试。',
  keyTaken: '两个身份不会被合并。如果 {id} 是遗留记录，请删除它后重试此事件。',
  handlerRejected: '处理器 "{handler}" 拒绝了此事件。',
  handlerFailed: '处理器 "{handler}" 出错：{cause}',

  signatureOff: 'ONEACCESS_SIGNATURE_KEY 为 off，因此不校验签名',
  encryptionOff: 'ONEACCESS_ENCRYPTION_KEY 为空，因此事件不加密',
  plaintextAccepted: 'ONEACCESS_ALGORITHM_PREVIOUS 为 NULL，因此仍接受未加密的事件',
  timestampCheckOff: 'ONEACCESS_TIMESTAMP_TOLERANCE 为 0，因此任何时间的请求都会被接受',

  pausedByOperator: '由操作员暂停',
  pausedByRestore: '所恢复的备份中有它未完成的投递。请在对账禁用离职人员之后恢复它',
  targetAnswered: '{target} 返回了 HTTP {status}',

  conflictUnclearOwner:
    '冲突：账号“{username}”与此用户同名，但可能属于别人。如果属于此人，请点击“关联”；否则请在该系统中为它改名，如果此人已离职也可以关闭它。',
  conflictChanged:
    '冲突：账号“{username}”的 ID 原属此用户，但用户名和邮箱都对不上。如果属于此人，请点击“关联”；否则请关联到它的主人，或关闭它。',
  conflictNameTaken:
    '冲突：账号“{username}”与此用户同名，但属于另一位用户。请为其中之一改名后重试。如果两者是同一个人，请点击“关联”。',
  conflictNameNoted: '冲突：正在为用户 {ownerId} 创建同名账号。请为其中之一改名后重试。',
  conflictSwapped:
    '冲突：用户名被互换，账号“{username}”和“{ownUsername}”互相占用了对方的名称。请在该系统中把任一账号改为未使用的名称，再点击“重试”。',
  conflictNameIgnored: '冲突：此用户的新用户名在 ignore 中。请修改用户名或 ignore 后重试。',
  waitsForRestore: '它会重新启用账号，因此要等恢复备份后的步骤完成。',
  waitsForLag: '该系统尚未显示刚写入的内容，稍后会再次查询。',
  waitsForSecondLook:
    '没有启用的账号。但之前的一次 put 没有得到应答，仍可能生效，因此一分钟后会再查一次。',
  waitsForDelivery:
    '正在等待投递 {deliveryId}，它会关闭或改名一个占用此名称的账号。如果那条投递在批量移除中被拦截，放行后两者都会继续。',
  processDied: '此投递运行时进程反复退出。请检查处理器是否耗尽内存、发生原生崩溃或陷入死循环。',
  handlerPaused: '处理器已暂停，因此不会查询它的系统。',
  deleteRefused: '未抹除，因为删除此用户的操作被拒绝：{cause}',

  noSuchRecord: '此 ID 不存在，或其记录已被删除。',
  noSuchUser: '没有此 ID 的用户。',
  noUserNamed: '没有用户名或 ID 为 "{user}" 的用户。',
  userAmbiguous: '"{user}" 可能指这些用户中的任何一个：{ids}。请改用 ID 或另一个名称。',
  viewerCannotAct: '查看者只能查看。请联系具有 operator 角色的人。',
  noSuchOperator: '没有叫这个名字的操作员。',
  operatorExists: '这个名字已被使用或保留。如需更换令牌或角色，请先移除该操作员。',
  operatorUserInactive: '该用户已被禁用或删除，令牌将无法使用。',
  noSuchRefusal: '没有此 ID 的拒绝记录。',
  noSuchDelivery: '此投递不存在，或已结束。',
  noSuchHandler: '没有名为 "{name}" 的处理器。现有：{names}。',
  noMassRemoval: '没有被拦截的批量移除。',
  neverCompared: '目录还从未与 OneAccess 对账。',
  deliveryHeld: '此投递在批量移除中被拦截。请放行批量移除，或跳过此投递。',
  closingDiffers: '未放行，因为将有 {actual} 人而不是 {expected} 人失去权限。',
  handlerIsBeforeCommit: '提交前处理器没有可暂停或回填的投递。',
  handlerMissing: '已没有任何副本带有此处理器。',
  handlerRunning: '仍有副本运行此处理器，或在最近 30 秒内带着它崩溃。请先从所有副本中移除它。',
  handlerTakesNoLeavers: '此处理器未订阅 USER_DEACTIVATED，因此不接收离职人员。',
  handlerKeepsNoAccounts: '此处理器没有 `accounts`。',
  userNotSelected: '未推送任何人，因为此处理器未订阅 "{user}" 对应的事件。',
  accountIdUnusable: '账号 ID 须为 1 到 255 个字符的文本。',
  accountMissing: '未建立关联：没有 ID 为 {accountId} 的账号。',
  accountIgnored: '未建立关联：账号“{username}”在该处理器的 `ignore` 中。',
  accountLikeOther: '账号“{username}”的用户名或邮箱属于用户 {user}。',
  linkedAccountOpen: '该用户已有启用中的账号“{username}”（ID {accountId}），它将失去归属。',
  accountOwned: '此账号属于用户 {user}，该用户尚未离职或正被拦截。请先为其关联自己的账号。',
  restoreNotReconciled:
    '已恢复备份，目录可能已过时。请先在 OneAccess 中执行全量同步，再到“对账”中对账，直到没有差异。具体步骤见“概览”。',
  restoreNotResumed:
    '已恢复备份。请先对因此暂停的处理器点击“恢复”，或在“概览”中点击“结束这些步骤”。',
  restoreNotReviewed:
    '数据库已从备份恢复，但有带 accounts 的处理器此后尚未审查。只要处理器未暂停，就会自动审查。如果审查失败，请排除原因，或在“概览”中点击“结束这些步骤”。',
  userNotDeleted: '还不能抹除此用户。请先在 OneAccess 中删除。',
  userHasOpenDelivery:
    '处理器 "{handler}" 还有此用户未完成的投递。请等它完成或跳过它；如果处理器已不存在，请将其注销。',

  leftover: 'OneAccess 中已没有此应用账号。要禁用此用户，请点击“执行”。',
  renamed: '这像是一次漏掉的改名，因此不会禁用。请在 OneAccess 中同步它。',
  spared:
    '此用户在文件保存（{savedAt}）之后才创建、启用或改名，因此不会禁用。如果此人已离职，请用更新的文件再次运行 reconcile。',
  refusedRename:
    '此用户的改名曾被拒绝，因此不会禁用。如果新用户名在这里属于已离职的人，请为离职者发送 DELETE_USER，然后在 OneAccess 中重试改名。',
  contested:
    'OneAccess 已把此用户名给了别人。如果此用户已离职，请发送 DELETE_USER；如果已改名，请同步其应用账号。',
  keepsAccess: 'OneAccess 已禁用此应用账号。请点击“执行”，或在那里重新同步。',
  disabledByUs: '此用户已被对账禁用，但仍在列表中。如需恢复，请在 OneAccess 中同步该应用账号。',
  sync: '请在 OneAccess 中同步它，或执行全量同步。',
  orphan: '此应用账号在 OneAccess 中不属于任何人。请为它绑定用户，或将其禁用。',
  leftoverOrganization: 'OneAccess 中已没有此应用机构。请用此 ID 发送 DELETE_ORGANIZATION。',
  applied: '已由本次对账禁用。之后的回调可以重新启用。',
  notApplied: '未禁用：{cause}',

  tooManyToDisable:
    '未禁用任何人，因为这会涉及 {active} 名启用用户中的 {count} 名。可能是 username 映射了别的属性，或列表属于另一个应用。确认列表无误后，请点击“执行”并再次确认。',
  updatesRefused: '提交前处理器拒绝了其中 {count} 次更新。',
  apiNotSetUp: '请设置 {settings}；或用用户名列表运行 reconcile --file。',
  apiSilent: 'OneAccess 没有响应（{cause}）。请检查 ONEACCESS_API_URL 和 HTTPS_PROXY。',
  apiRedirected:
    '请求 {what} 时，OneAccess 返回了 HTTP {status}{detail}。不会跟随重定向：请检查 ONEACCESS_API_URL。',
  apiBusy: '请求 {what} 时，OneAccess 返回了 HTTP {status}{detail}。请稍后重试。',
  apiRefusedToken:
    '请求 {what} 时，OneAccess 返回了 HTTP {status}{detail}。请检查 ONEACCESS_API_URL、ONEACCESS_CLIENT_ID 和 ONEACCESS_CLIENT_SECRET。',
  apiRefusedList:
    '请求 {what} 时，OneAccess 返回了 HTTP {status}{detail}。请检查 ONEACCESS_APPLICATION_ID，并确认该 API 应用可以从本机地址读取应用账号和应用机构。',
  listMalformed: '{list} 的响应不是文档所述的列表。请检查 ONEACCESS_API_URL。',
  listMiscounted:
    '{list} 列表的条数不符：读到第 {page} 页共 {count} 条，应为 {due} 条；总数为 {total}，起初为 {expected}。读取期间可能发生了变更，请重试。',
  listEmpty: '{list} 列表为空，不会据此执行任何操作。请确认它属于本应用。',
  fileFromFuture:
    '文件的修改时间 {savedAt} 晚于当前时间，无法判断此后有谁加入。请检查时钟，或用 touch -d 把它改为导出的时间。',
  fileTooOld:
    '文件的修改时间 {savedAt} 超出了 ONEACCESS_RETENTION 保留事件的期限，无法判断此后有谁加入。请重新导出列表。',
  accountUnnamed: 'OneAccess 列出了一个没有 account_name 的应用账号。',

  foundLeaver: '此人已离职，但账号仍然启用。请点击“关闭”，或点击“执行”一并处理。',
  foundConflict: '在你确认账号归属之前，不会做任何更改。',
  foundOrphan:
    '此账号不属于任何人。请点击“关闭”；如果它有主人，请点击“关联”；如需保留，请加入处理器的 ignore。',
  foundUnwanted: '此人在职，但不应拥有此账号。确认无误后请点击“关闭”，或点击“执行”一并处理。',
  foundExtraGroup: '此人不应在此用户组中。确认无误后请点击“移出”，或点击“执行”一并处理。',
  foundMissingGroup: '此人应在此用户组中。请点击“加入”，或点击“执行”一并处理。',
  foundMissing: '此人应有启用的账号。请点击“开通”，或点击“执行”一并处理。',
  foundLocked: '账号已被他人关闭或删除。如果此人应能登录，请点击“推送”。',
  foundInFile: '没有在职人员使用此用户名。请在该系统中关闭账号，或用 --ignore 排除。',
  causeErased: '原因中可能含有已被抹除的用户，因此已移除。请再次审查。',
  listShort:
    '处理器的 `list` 漏掉了账号 {accountId}，而 `find` 能查到它。`list` 必须返回所有账号，无论启用与否。请检查分页后再次审查。',
  neverReviewed: '此处理器尚未审查过。',
  reviewNeedsCode: '此进程没有 "{name}" 的代码。请将 ONEACCESS_HANDLERS 设为包含它的文件。',
  reviewInConsole:
    '只有带有 "{name}" 的应用才能审查它。请以操作员身份在 {page} 点击“立即审查”，或 POST {route}。',
  reviewByApi:
    '只有带有 "{name}" 的应用才能审查它。请以操作员身份 POST {route}，GET 同一地址可得到报告。',
  reviewNeedsApi:
    '只有带有 "{name}" 的应用才能审查它。要查看报告或发起审查，请为 OneAccessModule 设置 console: true 或 api: true。',
  tooManyToApply:
    '未做任何更改，因为这会关闭 {closing} 个、开通 {opening} 个账号，而当前启用的有 {open} 个。确认无误后请点击“执行”并再次确认。',
  tooManyGroupsToApply:
    '未做任何更改，因为这会把 {leaving} 人移出用户组、{joining} 人加入用户组，并关闭 {closing} 个、开通 {opening} 个账号，而当前启用的有 {open} 个。确认无误后请点击“执行”并再次确认。',
  notAnOrphan: '未做任何更改，因为 "{username}" 不是启用的账号、已有归属，或在 ignore 中。',

  robotNotSetUp: '请设置 ONEACCESS_ALERT_URL。',
  robotUnreachable: '无法连接机器人。请检查网络和 HTTPS_PROXY。',
  robotBusy: '机器人繁忙或出现故障。',
  robotUrlWrong: '请检查 ONEACCESS_ALERT_URL 和 ONEACCESS_ALERT_FORMAT。',
  robotWantsKeyword: '请把机器人的关键词写入 ONEACCESS_ALERT_TITLE。',
  robotWantsSignature: '请检查 ONEACCESS_ALERT_SECRET 和本机时钟。',
  robotWantsAddress: '请把本机的公网地址加入机器人的 IP 白名单。',
  robotWantsOneOfThree:
    '请检查机器人的关键词（ONEACCESS_ALERT_TITLE）、加签密钥（ONEACCESS_ALERT_SECRET）和本机时钟，以及 IP 白名单。',

  unexpected: '出现错误：{cause}',
};
