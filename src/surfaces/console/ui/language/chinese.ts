/**
 * Every text of the console, in Simplified Chinese by its English. `t` takes only these keys, so a
 * text without a translation does not compile. `one|many` is chosen by `count`. Model-translated.
 */
export const CHINESE = {
  // The frame
  'OneAccess receiver': 'OneAccess 接收器',
  Overview: '概览',
  Directory: '目录',
  Events: '事件',
  Leavers: '离职人员',
  'Mass removal': '批量移除',
  Deliveries: '投递',
  Handlers: '处理器',
  Reconciliation: '对账',
  Trail: '审计记录',
  Views: '视图',
  'Signed in as': '当前登录',
  Operator: '操作员',
  Viewer: '查看者',
  'Sign in': '登录',
  'Sign out': '退出',
  'Times are in {zone}.': '时间按 {zone} 时区显示。',
  Token: '令牌',
  'Enter an operator’s token, which {command} prints, or the receiver’s {name}. This tab keeps it until you sign out or close the tab.':
    '请输入操作员令牌（由 {command} 生成）或接收器的 {name}。退出或关闭标签页之前，本标签页会保留它。',
  'That is neither an operator’s token nor this receiver’s ADMIN_TOKEN.':
    '这既不是操作员令牌，也不是本接收器的 ADMIN_TOKEN。',
  'That is API_TOKEN, which is for programs. The console needs an operator’s token or ADMIN_TOKEN.':
    '这是供程序使用的 API_TOKEN。控制台需要操作员令牌或 ADMIN_TOKEN。',
  'The receiver no longer accepts your token. Sign in with an operator’s token or ADMIN_TOKEN.':
    '接收器不再接受你的令牌。请用操作员令牌或 ADMIN_TOKEN 登录。',
  'The receiver cannot be reached.': '无法连接接收器。',
  'No answer came, so that may not have been done.': '没有收到应答，该操作可能未执行。',
  'The answer was HTTP {status}. {reason}': '响应为 HTTP {status}。{reason}',
  'It did not come from the API.': '该响应并非来自 API。',
  'What you see may be out of date. The console keeps trying.':
    '所示内容可能已过时。控制台会继续重试。',
  'Not loaded': '未能加载',
  'Loading…': '加载中…',
  Previous: '上一页',
  Next: '下一页',
  'Page {count}': '第 {count} 页',
  Cancel: '取消',
  'Only for the handler {value}.': '仅显示处理器 {value}。',
  'Only for the user {value}.': '仅显示用户 {value}。',
  'Show all': '显示全部',
  None: '无',
  'Just now': '刚刚',

  // Overview
  'The state of the sync with OneAccess.': '与 OneAccess 的同步状态。',
  'Nothing needs a person.': '没有需要人工处理的事项。',
  'The last callback was refused, and none has been accepted since.':
    '最近一个回调被拒绝，此后没有回调被接受。',
  'Some refused callbacks are unresolved.': '仍有被拒绝的回调未处理。',
  'The chat robot did not take the last alert ({code}).': '群机器人未接收最近一条告警（{code}）。',
  'That was on {time}. To test it, run {command}': '发生于 {time}。测试请运行 {command}',
  'Since {time}': '始于 {time}',
  'Go to {view}': '前往{view}',
  'This affects {names}': '涉及：{names}',
  'No delivery is waiting.': '没有等待中的投递。',
  '{count} delivery pending.|{count} deliveries pending.': '{count} 条投递等待中。',
  'The last comparison with OneAccess did not succeed.': '最近一次对账未成功。',
  'and more': '等',
  'The directory last matched OneAccess in a comparison on {time}.':
    '最近一次确认目录与 OneAccess 一致：{time}。',
  'The directory has never been compared with OneAccess.': '目录从未与 OneAccess 对账。',
  'Set that up': '前往设置',
  Users: '用户',
  Organizations: '机构',
  'Find a user': '查找用户',
  'Open the tree': '打开机构树',
  'Last event': '最近事件',
  'Last URL check': '最近回调URL验证',
  'Failed deliveries': '失败的投递',
  '{count} pending': '{count} 条等待中',
  '{count} failed': '{count} 条失败',
  Protections: '安全防护',
  'Security token': '安全令牌',
  Required: '必需',
  Signature: '签名',
  Encryption: '加密',
  'Timestamp check': '时间戳校验',
  'Within {count} second|Within {count} seconds': '{count} 秒以内',
  'Within {count} minute|Within {count} minutes': '{count} 分钟以内',
  Off: '关闭',
  'A previous token, key or algorithm is still accepted. Remove its _PREVIOUS setting once OneAccess uses the new one.':
    '旧的令牌、密钥或算法仍被接受。OneAccess 改用新值后，请删除对应的 _PREVIOUS 设置。',
  'Refused callbacks': '被拒绝的回调',
  'No callback has been refused': '没有被拒绝的回调',
  'Fix:': '解决办法：',
  Resolved: '已补上',
  Dismissed: '已忽略',
  'Dismiss…': '忽略…',
  'The refused change is not applied, and you are not warned of it again. If it was a rename, it no longer keeps reconciliation from disabling the user. This cannot be undone.':
    '被拒绝的变更不会生效，之后也不再提醒。如果它是一次改名，对账不会再因它而暂不禁用该用户。此操作无法撤销。',
  'Connect OneAccess': '连接 OneAccess',
  'Nothing has been synchronized yet': '尚未同步任何数据',
  'In OneAccess, open your application’s event callback settings and enter:':
    '在 OneAccess 中打开应用的事件回调设置，并填写：',
  'Callback URL': '回调URL',
  'Signature key': '签名密钥',
  'Encryption key': '加密密钥',
  Algorithm: '加解密算法',
  'The value of {name}': '{name} 的值',
  'Leave it empty': '留空',
  'If OneAccess reaches the receiver by another address than you do, enter that one.':
    '如果 OneAccess 通过其他地址访问接收器，请填写那个地址。',
  'Save, and OneAccess checks the URL.': '保存后，OneAccess 会验证回调URL。',
  Passed: '已通过',
  Waiting: '等待中',
  'If the check is refused, its cause and fix appear below.':
    '如果验证被拒绝，原因和解决办法会显示在下方。',
  'Authorize organizations and users for the application, and synchronize.':
    '为应用授权机构和用户，然后执行全量同步。',
  'They appear here as they arrive.': '数据到达后会显示在这里。',
  'Each is listed below, with what to do.': '它们及其处理办法列在下方。',
  '{count} callbacks, from {time}': '{count} 个回调，始于 {time}',
  'Callbacks have been accepted since. The cause was then:': '此后已有回调被接受。当时的原因：',
  'What to do now:': '现在该做的：',
  'And then:': '然后：',
  'OneAccess sends nothing again by itself. Retry the failed events there. Or run a full sync, and then look for missed leavers under {link}. Then press Dismiss.':
    'OneAccess 不会自动重发。请在那里重试失败的事件；或执行全量同步，再到{link}中查找漏掉的离职人员。完成后点击“忽略”。',
  'Dismiss this refusal?|Dismiss these {count} refusals?': '忽略这 {count} 条被拒绝的回调？',
  'Dismiss refusal|Dismiss refusals': '确认忽略',
  'The refusal is dismissed.|The {count} refusals are dismissed.':
    '已忽略 {count} 条被拒绝的回调。',
  'More have come meanwhile, so nothing was dismissed.':
    '期间又有新的回调被拒绝，因此没有忽略任何一条。',
  'End the steps…': '结束这些步骤…',
  'End the steps after the restore?': '结束恢复备份后的步骤？',
  'End the steps': '结束这些步骤',
  'Accounts can then be reopened again, also that of anyone whose leaving the backup lacks. Paused handlers stay paused.':
    '此后账号又可以被重新启用，包括备份中没有其离职记录的人。已暂停的处理器仍保持暂停。',
  'The steps after the restore have ended.': '恢复备份后的步骤已结束。',

  // Directory
  'Read-only: make changes in OneAccess.': '只读：请在 OneAccess 中修改。',
  'Users and organizations': '用户和机构',
  Search: '搜索',
  'Nothing is selected': '尚未选择',
  'Choose a user or an organization to see its fields and history.':
    '选择一个用户或机构，查看其字段和历史。',
  '(not in the directory)': '（不在目录中）',
  Members: '成员',
  'No direct members': '没有直属成员',
  'No members': '没有成员',
  '← All users and organizations': '← 全部用户和机构',
  'This user is not in the directory': '该用户不在目录中',
  'This organization is not in the directory': '该机构不在目录中',
  '{id} has been deleted, or has not arrived.': '{id} 已被删除，或尚未同步。',
  Accounts: '账号',
  'Account id {id}': '账号 ID {id}',
  History: '历史',
  'Newest first': '最新的在前',
  'The journal holds no events for it': '没有它的事件记录',
  User: '用户',
  Organization: '机构',
  Id: 'ID',
  Path: '机构路径',
  Created: '创建时间',
  Updated: '更新时间',
  Username: '用户名',
  Name: '名称',
  Code: '机构编码',
  'First name': '名',
  'Middle name': '中间名',
  'Last name': '姓',
  Email: '邮箱',
  Mobile: '手机号',
  Parent: '上级机构',
  Status: '状态',
  Enabled: '启用',
  Disabled: '禁用',
  'Nothing matches': '没有匹配项',
  'If someone is missing, look for a {deletion} or a {refusal}.':
    '如果缺少某人，请查看是否有{deletion}或{refusal}。',
  deletion: '删除事件',
  'refused callback': '被拒绝的回调',
  'Deleted users': '已删除的用户',
  'The directory is empty': '目录为空',
  'The {link} has the steps to connect OneAccess.': '{link}中有连接 OneAccess 的步骤。',
  overview: '概览',
  'Under no known parent': '上级机构未知',
  'In no known organization': '所属机构未知',
  'Contents of {name}': '{name} 的下级',
  'Erase…': '抹除…',
  'The data is removed from their events, refusals, links to accounts and stored reports. Backups, logs and handlers’ copies keep it. This cannot be undone.':
    '将从其事件、被拒绝的回调、账号关联和已保存的报告中移除。备份、日志和处理器的副本仍会保留。此操作无法撤销。',
  'Erase for good': '永久抹除',
  'Not delivered yet': '尚未投递',
  'Oldest first': '最早的在前',
  'No callback has brought a user with the id {id}.': '没有任何回调带来过 id 为 {id} 的用户。',
  '{name} was deleted on {time}': '{name} 已于 {time} 被删除',
  'To bring them back, authorize them for the application again in OneAccess. They arrive as a new user, with a new id unless a mass removal is being held.':
    '如需恢复，请在 OneAccess 中重新为其授权此应用。他们会作为新用户到达，并获得新的 id（批量移除被拦截期间除外）。',
  'Erase the personal data of {name}?': '抹除 {name} 的个人数据？',
  'Name, username, email, phone, code or id': '姓名、用户名、邮箱、手机号、编码或 ID',
  'This record is erased': '此记录已抹除',
  'The user {id} was deleted on {time}. Only the id and the times are kept.':
    '用户 {id} 已于 {time} 被删除。仅保留了 ID 和时间。',
  'Also erase these other records:': '同时抹除以下记录：',
  'From {time}. It is the same person’s.': '创建于 {time}，属于同一个人。',
  'From {time}. It had the same username, but may be someone else’s.':
    '创建于 {time}，用户名相同，但可能属于别人。',
  'The personal data of {name} is erased, in {count} record.|The personal data of {name} is erased, in {count} records.':
    '已抹除 {name} 的个人数据，共 {count} 条记录。',
  'Retry these in OneAccess': '请在 OneAccess 中重试',
  'As each system shows them now': '各系统当前的状态',
  'Their account is open.': '账号已启用。',
  'Someone else has closed or deleted their account. To reopen it, press Push.':
    '账号已被他人关闭或删除。要重新启用，请点击“推送”。',
  'Their account is closed, and should be open. To reopen it, press Push.':
    '账号已关闭，但应当启用。要重新启用，请点击“推送”。',
  'They should have an account, and have none. To make it, press Push.':
    '此人应有账号，但还没有。要开通，请点击“推送”。',
  'They get their earlier account, once its closing has been delivered.':
    '此人以前的账号关闭之后，会交还给此人。',
  'They have no account that is surely theirs.': '没有可以确定属于此人的账号。',
  'Their account is closed, since they should not have one.': '账号已关闭，因为此人不应拥有账号。',
  'They have no account, and should have none.': '此人没有账号，也不应拥有。',
  'Their username is in the handler’s ignore, so it is left alone.':
    '此人的用户名在处理器的 ignore 中，因此不作处理。',
  'They are held in a mass removal, so their account is left as it is.':
    '此人在批量移除中被拦截，账号保持不变。',
  'Their account is open, and should not be. To close it, press Push.':
    '账号仍然启用，但应当关闭。要关闭，请点击“推送”。',
  'Their groups are not as they should be. To mend them, press Push.':
    '用户组与应有的不符。要纠正，请点击“推送”。',
  'Not known now: {cause}': '当前状态未知：{cause}',
  '{actor} skipped one of their deliveries on {time}. To make up for it, press Push.':
    '{actor} 于 {time} 跳过了此人的一条投递。要补上，请点击“推送”。',

  // Events
  'The list is frozen. Events still arrive, and handlers still get them.':
    '列表已停止刷新。事件仍会到达，处理器仍会收到。',
  'Newest first. The list updates by itself.': '最新的在前。列表会自动更新。',
  'No events of this type': '没有此类型的事件',
  'No events yet': '尚无事件',
  'Each accepted change appears here. Refused callbacks are on the overview.':
    '每个被接受的变更都会显示在这里。被拒绝的回调见概览。',
  'Filter by type': '按类型筛选',
  'All types': '全部类型',
  'Freeze list': '停止刷新列表',
  'Unfreeze list': '继续刷新列表',
  'User created': '新增用户',
  'User updated': '修改用户',
  'User deleted': '删除用户',
  'Organization created': '新增机构',
  'Organization updated': '修改机构',
  'Organization deleted': '删除机构',
  'Gains access': '获得权限',
  'Loses access': '失去权限',
  Moves: '调动',
  'by callback': '来自回调',
  'by reconciliation': '来自对账',
  'by import': '来自导入',
  'by backfill': '来自回填',
  'No field changed.': '没有字段变化。',
  'Details of event {sequence}': '事件 {sequence} 的详情',
  'Event {sequence}, {type}, sent {time}. Its message, without any secret fields:':
    '事件 {sequence}，{type}，发送于 {time}。其消息（不含保密字段）：',
  'by a replay of leavers': '来自重放离职人员',
  'by a push': '来自推送',
  'by a link': '来自关联',
  'by an applied review': '来自执行审查结果',
  'by a change to their organization': '来自其机构的变更',

  // Deliveries
  'Events that await a handler, oldest first.': '等待处理器处理的事件，最早的在前。',
  'Filter by status': '按状态筛选',
  'All statuses': '全部状态',
  Pending: '等待中',
  Failed: '失败',
  '{sentence}.': '{sentence}。',
  Held: '已拦截',
  'No held deliveries': '没有被拦截的投递',
  'Waits for the release of the mass removal.': '正在等待批量移除被放行。',
  'No open deliveries': '没有未完成的投递',
  'No pending deliveries': '没有等待中的投递',
  'No failed deliveries': '没有失败的投递',
  'A delivery is listed from its event’s arrival until its handler succeeds.':
    '从事件到达起，到处理器成功为止，投递都会列在这里。',
  Retry: '重试',
  'Retry all failed': '重试全部失败项',
  Failing: '持续失败',
  'No failing deliveries': '没有持续失败的投递',
  'Retry all now': '立即全部重试',
  '{count} delivery will be attempted again, but a paused or missing handler gets nothing until it runs again.|{count} deliveries will be attempted again, but a paused or missing handler gets nothing until it runs again.':
    '{count} 条投递将再次尝试。已暂停或缺失的处理器在重新运行之前不会收到任何投递。',
  '{count} delivery to {name} has not got through.|{count} deliveries to {name} have not got through.':
    '发往 {name} 的投递有 {count} 条尚未成功。',
  'That delivery has already finished.': '该投递已经结束。',
  'This leaver may keep their access. Give the reason, for the ledger':
    '该离职人员可能保留权限。请填写原因，它会记入台账',
  'Waits until the handler is resumed.': '等待处理器恢复。',
  'Skip…': '跳过…',
  'Skip this delivery?': '跳过这条投递？',
  '{name} will never get this event, and goes on with the record’s later ones. This cannot be undone.':
    '{name} 将不会收到此事件，并继续处理该记录之后的事件。此操作无法撤销。',
  'Skip delivery': '跳过投递',
  '{count} delivery queued for another attempt.|{count} deliveries queued for another attempt.':
    '{count} 条投递已排队重试。',
  '{count} delivery skipped.|{count} deliveries skipped.': '已跳过 {count} 条投递。',
  '{count} attempt failed.|{count} attempts failed.': '已失败 {count} 次。',
  'No replica has this handler.': '没有任何副本运行此处理器。',
  'Retry or skip it.': '请重试或跳过。',
  'Waits behind an earlier delivery.': '正在等待更早的一条投递。',
  'Due at {time}.': '将于 {time} 执行。',
  'The newest error: {error}': '最近的错误：{error}',

  // Handlers
  'Your code that runs for each event, and the forwarding targets.':
    '为每个事件运行的代码，以及转发目标。',
  'No handlers': '没有处理器',
  'Name a handler file in ONEACCESS_HANDLERS, or set FORWARD_URL.':
    '请在 ONEACCESS_HANDLERS 中指定处理器文件，或设置 FORWARD_URL。',
  Running: '运行中',
  Paused: '已暂停',
  Missing: '缺失',
  Pause: '暂停',
  Resume: '恢复',
  '{count} held': '{count} 条被拦截',
  'Before commit': '提交前',
  'Its system is failing or busy, so the next call is at {time}.':
    '目标系统出错或繁忙，下次调用时间为 {time}。',
  '{name} is paused.': '{name} 已暂停。',
  '{name} is running.': '{name} 已恢复运行。',
  '{name} is resumed, but no replica has it.': '{name} 已恢复，但没有任何副本带有它。',
  'It gets nothing until you resume it.': '在你恢复它之前，它不会收到任何投递。',
  '{count} failing': '{count} 条持续失败',
  '{count} skipped': '已跳过 {count} 条',
  'The backfill waits for {count} organization whose delivery has failed. Retry or skip it.|The backfill waits for {count} organizations whose deliveries have failed. Retry or skip them.':
    '回填正在等待 {count} 个投递失败的机构。请重试或跳过。',
  'Backfill…': '回填…',
  'Backfill {name}?': '回填 {name}？',
  'The handler gets every current record that it subscribes to, as if it had just been created. New events go first. The handler must be safe to run for an account that already exists.':
    '它会以新增事件的形式收到所订阅的每条现有记录，实时事件优先。对已存在的账号重复执行必须是安全的。',
  'Start backfill': '开始回填',
  'The backfill of {name} has started.': '{name} 的回填已开始。',
  'Backfill: {done} of {total}': '回填：{done} / {total}',
  'Replay leavers…': '重放离职人员…',
  'Replay leavers to {name}?': '向 {name} 重放离职人员？',
  'The handler gets each leaver again. New events go first. Anyone who is active again, or whose username now belongs to an active user, is left out.':
    '它会再次收到每位离职人员，实时事件优先。已重新启用的人，以及用户名已属于某位启用用户的人，会被排除。',
  'The handler gets each leaver again. New events go first. Anyone who is active again is left out.':
    '它会再次收到每位离职人员，实时事件优先。已重新启用的人会被排除。',
  'Only those who left on or after (optional)': '仅限此日及之后离职的人（可选）',
  'Start replay': '开始重放',
  'The replay of leavers to {name} has started.': '已开始向 {name} 重放离职人员。',
  'Replay of leavers: {done} of {total}': '重放离职人员：{done} / {total}',
  '{count} left out: active again.': '排除 {count} 人：已重新启用。',
  '{count} left out: the username now belongs to an active user.':
    '排除 {count} 人：用户名已属于某位启用用户。',
  '{count} left out: held in a mass removal.': '排除 {count} 人：在批量移除中被拦截。',
  '{count} left out: the handler does not subscribe to their event.':
    '排除 {count} 人：处理器未订阅其事件。',
  'The command {command} names those who would be left out now.':
    '命令 {command} 会列出此刻将被排除的人。',
  'No replica has this handler, so its events are being kept for it. Deploy it again, and it catches up. If it is gone for good, retire it.':
    '没有任何副本运行此处理器，它的事件仍在为它保留。重新部署后，它会补上这些事件。如果不再需要，请将它注销。',
  'Retire…': '注销…',
  'Retire {name}?': '注销 {name}？',
  'Its unfinished deliveries are skipped, so it will not close the account of any leaver among them. No more events are kept for it. This cannot be undone.':
    '它未完成的投递会被跳过，因此不会关闭这些离职人员的账号，之后的事件也不再为它保留。此操作无法撤销。',
  'Retire handler': '注销处理器',
  '{name} is retired. {count} delivery skipped.|{name} is retired. {count} deliveries skipped.':
    '{name} 已注销。已跳过 {count} 条投递。',
  'Push…': '推送…',
  'Push users to {name}?': '向 {name} 推送用户？',
  'The handler gets each user’s current state. Anyone who has left is sent as a leaver.':
    '它会收到每个人的当前状态，离职人员按已离职处理。',
  'Each user’s account is updated now to match the directory. It is reopened if someone locked it by hand, or closed if the user should not have it. It leaves any group that it should not be in.':
    '每个账号会立即按目录更新。被他人手动锁定的账号会重新启用，用户不应拥有的账号会被关闭。账号会退出不应加入的用户组。',
  'Usernames or ids, one on each line': '用户名或 ID，每行一个',
  'Push users': '推送用户',
  '{count} user is queued for {name}.|{count} users are queued for {name}.':
    '{count} 名用户已排队推送给 {name}。',
  'Link…': '关联…',
  'Link an account in {name}?': '关联 {name} 中的账号？',
  'The account becomes this user’s, and is updated to match the directory. It is reopened if it is locked, or closed if they should not have it.':
    '该账号将归此用户所有，并按目录更新：如被锁定则重新启用，如此人不应拥有则关闭。',
  'Username or id in OneAccess': 'OneAccess 中的用户名或 ID',
  'The account’s id': '账号 ID',
  'Link account': '关联账号',
  'The link is saved.': '关联已保存。',
  '{name} could not be asked about that account, so a delivery checks it, and then makes the link. If it refuses, the reason is under Deliveries.':
    '暂时无法向 {name} 查询该账号，将由一条投递先核对，再建立关联。如被拒绝，原因见“投递”。',
  'Its links between users and accounts are forgotten, also those made by hand, and so is its last review.':
    '它记录的用户与账号的关联（包括手动建立的）以及最近的审查报告都会被清除。',
  'Push this user to {name}?': '向 {name} 推送此用户？',
  'Push user': '推送此用户',
  'Link it all the same?': '仍要关联吗？',
  'Link anyway': '仍然关联',

  // The review of a handler's accounts
  'Accounts in {name}': '{name} 中的账号',
  'Review now': '立即审查',
  'The review of {name} has started. Its report will appear below.':
    '{name} 的审查已开始。报告将显示在下方。',
  'No report yet.': '尚无报告。',
  'The last review failed, or was not applied.': '最近一次审查失败，或未能执行。',
  '{count} account was reviewed on {time}.|{count} accounts were reviewed on {time}.':
    '于 {time} 审查了 {count} 个账号。',
  'Leavers who still have access': '账号仍启用的离职人员',
  Conflicts: '冲突',
  'Unwanted accounts': '不应拥有的账号',
  'In a group that they should not be in': '多余的用户组',
  'Missing from a group': '缺少的用户组',
  'Memberships of groups that it ends: {leaving}. That it adds: {joining}.':
    '将移除 {leaving} 项、添加 {joining} 项用户组成员关系。',
  'Groups at the last delivery:': '最近一次投递后的用户组：',
  'In no group at the last delivery': '最近一次投递后不在任何用户组中',
  'Missing accounts': '缺少的账号',
  'Locked accounts': '被锁定的账号',
  'The first {count} are listed. Settle these, and the next review lists any others.':
    '仅列出前 {count} 条。处理之后，下次审查会列出其余的。',
  '(no username)': '（无用户名）',
  'The account with this id has no usable username: {ids}|The accounts with these ids have no usable username: {ids}':
    '以下 ID 的账号没有可用的用户名：{ids}',
  'Apply…': '执行…',
  'Apply the review of {name}?': '执行 {name} 的审查结果？',
  'Review and apply': '审查并执行',
  'A review is running.': '正在审查。',
  '{count} finding has been dealt with, which the next review checks.|{count} findings have been dealt with, which the next review checks.':
    '{count} 处已处理，下次审查会加以核实。',
  'Every finding has been dealt with.': '所有审查结果均已处理。',
  'In OneAccess': 'OneAccess 中',
  'In {name}': '{name} 中',
  Open: '启用',
  Closed: '已关闭',
  'Has left': '已离职',
  'Works here': '在职',
  'It belongs to {user}.': '属于 {user}。',
  'No email': '没有邮箱',
  'A closed account is never matched by itself.': '已关闭的账号不会被自动匹配。',
  'Without both emails, a username alone proves nothing.': '缺少邮箱时，仅凭用户名不能证明归属。',
  'Another user has had this username too.': '另一位用户也用过此用户名。',
  'The usernames match, but the emails differ.': '用户名相同，但邮箱不同。',
  'Close…': '关闭…',
  'Open…': '开通…',
  'Take out…': '移出…',
  'Put in…': '加入…',
  'Select all': '全选',
  'Close selected…': '关闭所选…',
  'This closes {count} account, and creates or reopens {opening}. A new review runs first, and only the people listed now are changed.|This closes {count} accounts, and creates or reopens {opening}. A new review runs first, and only the people listed now are changed.':
    '将关闭 {count} 个、开通 {opening} 个账号。执行前会重新审查，且只会改动现在列出的人。',
  'Change so many at once?': '一次更改这么多？',
  'Apply anyway': '仍然执行',
  'People who lose an account or a group: {losing}. Who gain one: {gaining}. {name} has {accounts} accounts, and more than {applyLimit} at once can mean a mistake in the handler or the directory.':
    '{losing} 人将失去账号或用户组，{gaining} 人将获得。{name} 共有 {accounts} 个账号，一次超过 {applyLimit} 人可能说明处理器或目录有误。',
  'Close this account in {name}?|Close these {count} accounts in {name}?':
    '关闭 {name} 中的这 {count} 个账号？',
  'Close account|Close accounts': '关闭账号',
  'Whoever uses it loses access. A new review runs first, to check that it has no owner.':
    '使用者将无法再登录。关闭前会重新审查，确认它没有主人。',
  'A review of {name} has started, which does the closing.': '{name} 的审查已开始，它会完成关闭。',

  // Leavers
  'Who lost access, and what each handler did about it.':
    '谁失去了权限，以及每个处理器的处理结果。',
  'When they left, and what each handler did': '离职记录及各处理器的处理结果',
  'Part of a username': '用户名的一部分',
  Download: '下载',
  'No leaver matches': '没有匹配的离职人员',
  'Active again on {time}': '已于 {time} 重新启用',
  'Back on {time}, and has left again': '曾于 {time} 恢复，现已再次离职',
  'So an open account with this username may be legitimate.':
    '此名称的账号如未关闭，可能属于正当使用。',
  'Still open': '尚未完成',
  'A handler has yet to close their access': '仍有处理器未收回其权限',
  'No revocation is open': '没有未完成的权限回收',
  Ended: '已结束',
  'No revocation has ended': '没有已结束的权限回收',
  'No handler subscribed to this event when they left.': '当时没有处理器订阅此事件。',
  'The account {account} was confirmed closed on {time}.':
    '已于 {time} 核实账号 {account} 已关闭。',
  'No open account was found on {time}.': '已于 {time} 核实没有启用的账号。',
  'The account, whose name is erased, was confirmed closed on {time}.':
    '已于 {time} 核实账号已关闭，其名称已抹除。',
  'The account {account} has been found open since the check on {time}.':
    '在 {time} 的核实之后，又发现账号 {account} 处于启用状态。',
  'An account has been found open since the check on {time}.':
    '在 {time} 的核实之后，又发现有账号处于启用状态。',
  'See the delivery that is to close it': '查看将关闭它的投递',
  'To close it, follow the advice in the review': '请按审查报告中的建议关闭它',
  'A leaver may still have access.': '有离职人员可能仍有权限。',
  'Their revocation is still open.': '此人的权限回收尚未完成。',
  'See what is still open': '查看尚未完成的权限回收',
  'Found open, and closed again on {time}': '发现账号仍启用，已于 {time} 再次关闭',
  Deleted: '删除',
  Done: '已完成',
  Skipped: '已跳过',
  'Found open': '发现仍启用',
  'Came back': '已恢复',
  'Outcome not recorded': '结果未记录',

  // Mass removal
  'Leavers past the limit wait here until you decide.': '超出上限的离职人员会在这里等待你的决定。',
  'No mass removal is being held': '没有被拦截的批量移除',
  'Leavers are held when more people leave than ONEACCESS_LEAVER_LIMIT allows.':
    '离职人数超过 ONEACCESS_LEAVER_LIMIT 时才会拦截。',
  'It is released by itself at {time}.': '将于 {time} 自动放行。',
  'Held since {time}.': '自 {time} 起拦截。',
  'By organization': '按机构',
  'The largest {count} of {total}': '共 {total} 个，仅列出人数最多的 {count} 个',
  '{held} held, of whom {returned} came back': '已拦截 {held} 人，其中 {returned} 人已恢复',
  People: '人员',
  'In the order in which they left': '按离职先后排序',
  Everyone: '所有人',
  'Will lose access': '将失去权限',
  'An active user has this username': '有启用用户正在使用此用户名',
  'Got through before the hold': '拦截前已通过',
  'Created again, with the old id': '已重新创建，沿用原 ID',
  Refresh: '刷新',
  'Release…': '放行…',
  'Release the mass removal?': '放行此次批量移除？',
  '{count} person will lose access, and {returned} who came back will keep it. This cannot be undone.|{count} people will lose access, and {returned} who came back will keep it. This cannot be undone.':
    '{count} 人仍未恢复，将失去权限。{returned} 人已恢复，将保留权限。此操作无法撤销。',
  Release: '放行',
  '{held} are held, and another {passed} got through before the hold began. Of them all, {back} came back. A release would take access from {closing}. If this is a mistake, undo it in OneAccess first, and then release.':
    '已拦截 {held} 人，另有 {passed} 人在拦截前已通过。这些人中共有 {back} 人已恢复。放行后将有 {closing} 人失去权限。如果这是误操作，请先在 OneAccess 中纠正，再放行。',
  'Name or username': '姓名或用户名',
  'Whoever has left since this list was read stays held.': '在此列表之后离职的人仍会被拦截。',
  'Released. {count} person is losing access.|Released. {count} people are losing access.':
    '已放行。正在收回 {count} 人的权限。',

  // Reconciliation
  'Who still has access here, although OneAccess says that they should not.':
    '按 OneAccess 的应用账号列表，谁在这里不应再有权限。',
  'Compare now': '立即对账',
  'Comparing…': '对账中…',
  'Compared. Nothing was changed.': '对账完成。未做任何更改。',
  'Not compared yet': '尚未对账',
  'A lost callback can leave a leaver enabled. A comparison finds them.':
    '丢失的回调可能让离职人员保持启用。对账可以找出他们。',
  'To compare from here, create an API application in OneAccess that may read accounts and organizations, and set {names}. Without one, run {command} with a list of usernames.':
    '要在这里对账，请在 OneAccess 中创建一个可读取应用账号和应用机构的 API 应用，并设置 {names}。若没有，可用用户名列表运行 {command}。',
  'Compared with OneAccess on {time}.': '于 {time} 与 OneAccess 对账。',
  'Compared with a file on {time}.': '于 {time} 与文件对账。',
  'Nothing is left open.': '没有待处理的差异。',
  'An earlier run left nothing open.': '较早的一次运行没有待处理项。',
  'This report has no open finding.': '本报告没有待处理项。',
  'No finding is open, but a leaver may still have access.':
    '没有待处理项，但有离职人员可能仍有权限。',
  '{count} closing is still to come.|{count} closings are still to come.':
    '还有 {count} 项关闭尚待完成。',
  '{count} finding is open.|{count} findings are open.': '{count} 处待处理。',
  'Spared, since they are newer than the file': '比文件更新，未被禁用的用户',
  'Still enabled here, and gone from OneAccess': '此处仍启用，但 OneAccess 中已无此应用账号',
  'Users that differ': '不一致的用户',
  'Accounts that are missing here': '此处缺少的应用账号',
  'Orphan accounts': '孤儿账号',
  'Organizations that are gone from OneAccess': 'OneAccess 中已不存在的应用机构',
  'Organizations that differ': '不一致的机构',
  'Organizations that are missing here': '此处缺少的应用机构',
  'Now {name}?': '已改为 {name}？',
  'Disable…': '禁用…',
  'Disable this user?|Disable these {count} users?': '禁用这 {count} 名用户？',
  'Compare and apply': '对账并执行',
  'They become leavers, so the handlers take their access away. OneAccess is asked again first, and nobody else is changed.':
    '他们将成为离职人员，处理器会收回其权限。执行前会再次查询 OneAccess，且不会改动其他人。',
  'This disables {count} users. More than {applyLimit} at once can mean that the list is another application’s, or that another attribute is mapped to username. The automatic limit on leavers will not hold them.':
    '将禁用 {count} 名用户。一次超过 {applyLimit} 人，可能是列表属于另一个应用，或 username 映射了别的属性。离职人数的自动上限不会拦截他们。',
  'The first {count} are listed. Settle these, and the next comparison lists any others.':
    '仅列出前 {count} 条。处理之后，下次对账会列出其余的。',

  // Trail
  'Who did what, and which accounts the receiver opened and closed. Newest first.':
    '谁做了什么，以及接收器开通和关闭了哪些账号。最新的在前。',
  From: '从',
  To: '至',
  'Actor’s exact name': '操作者的完整名称',
  'The trail is empty': '尚无审计记录',
  'The trail has nothing about them': '没有关于此人的审计记录',
  'Filter or download': '筛选或下载',
  Refused: '被拒绝',
  Unfinished: '未完成',
  'in the console or the API': '通过控制台或 API',
  'on the command line': '通过命令行',
  automatically: '自动执行',
  'The receiver': '接收器',
  'the user {id}': '用户 {id}',
  'an unknown user': '未知用户',
  '(not recorded)': '（未记录）',
  'a delivery': '一条投递',
  deliveries: '投递',
  '{deliveries} to {handler}': '发往 {handler} 的{deliveries}',
  '{deliveries} about {user}': '涉及 {user}、{deliveries}',

  // What an entry of the trail says was done, or tried
  '{actor} paused the handler {handler}.': '{actor} 暂停了处理器 {handler}。',
  '{actor} tried to pause the handler {handler}.': '{actor} 尝试暂停处理器 {handler}。',
  '{actor} resumed the handler {handler}.': '{actor} 恢复了处理器 {handler}。',
  '{actor} tried to resume the handler {handler}.': '{actor} 尝试恢复处理器 {handler}。',
  '{actor} retired the handler {handler}.': '{actor} 注销了处理器 {handler}。',
  '{actor} tried to retire the handler {handler}.': '{actor} 尝试注销处理器 {handler}。',
  '{actor} started a backfill of {handler}.': '{actor} 启动了 {handler} 的回填。',
  '{actor} tried to start a backfill of {handler}.': '{actor} 尝试启动 {handler} 的回填。',
  '{actor} started a replay of leavers to {handler}.': '{actor} 启动了向 {handler} 重放离职人员。',
  '{actor} tried to start a replay of leavers to {handler}.':
    '{actor} 尝试启动向 {handler} 重放离职人员。',
  '{actor} pushed {user} to {handler}.': '{actor} 向 {handler} 推送了 {user}。',
  '{actor} tried to push {user} to {handler}.': '{actor} 尝试向 {handler} 推送 {user}。',
  '{actor} linked an account in {handler} to {user}.':
    '{actor} 为 {user} 关联了 {handler} 中的账号。',
  '{actor} asked to link an account in {handler} to {user}.':
    '{actor} 请求为 {user} 关联 {handler} 中的账号。',
  '{actor} tried to link an account in {handler} to {user}.':
    '{actor} 尝试为 {user} 关联 {handler} 中的账号。',
  '{actor} started a review of the accounts in {handler}.':
    '{actor} 发起了对 {handler} 中账号的审查。',
  '{actor} tried to start a review of the accounts in {handler}.':
    '{actor} 尝试发起对 {handler} 中账号的审查。',
  '{actor} retried {deliveries}.': '{actor} 重试了{deliveries}。',
  '{actor} tried to retry {deliveries}.': '{actor} 尝试重试{deliveries}。',
  '{actor} skipped {deliveries}.': '{actor} 跳过了{deliveries}。',
  '{actor} tried to skip {deliveries}.': '{actor} 尝试跳过{deliveries}。',
  '{actor} began to hold leavers in a mass removal.': '{actor} 拦截了批量移除中的离职人员。',
  '{actor} tried to hold leavers in a mass removal.': '{actor} 尝试拦截批量移除中的离职人员。',
  '{actor} released the mass removal.': '{actor} 放行了批量移除。',
  '{actor} tried to release the mass removal.': '{actor} 尝试放行批量移除。',
  '{actor} dismissed a refused callback.': '{actor} 忽略了一条被拒绝的回调。',
  '{actor} tried to dismiss a refused callback.': '{actor} 尝试忽略一条被拒绝的回调。',
  '{actor} erased the personal data of {user}.': '{actor} 抹除了 {user} 的个人数据。',
  '{actor} tried to erase the personal data of {user}.': '{actor} 尝试抹除 {user} 的个人数据。',
  '{actor} ran a reconciliation with OneAccess.': '{actor} 执行了与 OneAccess 的对账。',
  '{actor} tried to run a reconciliation with OneAccess.': '{actor} 尝试执行与 OneAccess 的对账。',
  '{actor} imported records from a file.': '{actor} 从文件导入了记录。',
  '{actor} tried to import records from a file.': '{actor} 尝试从文件导入记录。',
  '{actor} restored a backup.': '{actor} 恢复了一份备份。',
  '{actor} tried to restore a backup.': '{actor} 尝试恢复一份备份。',
  '{actor} declared the recovery from a backup complete.': '{actor} 确认了备份恢复已完成。',
  '{actor} tried to declare the recovery from a backup complete.':
    '{actor} 尝试确认备份恢复已完成。',
  '{actor} moved the data to another database.': '{actor} 向另一个数据库迁移了数据。',
  '{actor} tried to move the data to another database.': '{actor} 尝试向另一个数据库迁移数据。',
  '{actor} gave {operator} a token.': '{actor} 为 {operator} 签发了令牌。',
  '{actor} tried to give {operator} a token.': '{actor} 尝试为 {operator} 签发令牌。',
  '{actor} gave {operator} a token that is tied to {user}.':
    '{actor} 为 {operator} 签发了与 {user} 绑定的令牌。',
  '{actor} tried to give {operator} a token that is tied to {user}.':
    '{actor} 尝试为 {operator} 签发与 {user} 绑定的令牌。',
  '{actor} removed the operator {operator}.': '{actor} 移除了操作员 {operator}。',
  '{actor} tried to remove the operator {operator}.': '{actor} 尝试移除操作员 {operator}。',
  '{actor} opened an account in {handler} for {user}.':
    '{actor} 为 {user} 开通了 {handler} 中的账号。',
  '{actor} tried to open an account in {handler} for {user}.':
    '{actor} 尝试为 {user} 开通 {handler} 中的账号。',
  '{actor} put {user} into the group {group} in {handler}.':
    '{actor} 把 {user} 加入了 {handler} 的用户组 {group}。',
  '{actor} tried to put {user} into the group {group} in {handler}.':
    '{actor} 尝试把 {user} 加入 {handler} 的用户组 {group}。',
  '{actor} took {user} out of the group {group} in {handler}.':
    '{actor} 把 {user} 移出了 {handler} 的用户组 {group}。',
  '{actor} tried to take {user} out of the group {group} in {handler}.':
    '{actor} 尝试把 {user} 移出 {handler} 的用户组 {group}。',
  '{actor} closed the account of {user} in {handler}.':
    '{actor} 关闭了 {user} 在 {handler} 中的账号。',
  '{actor} tried to close the account of {user} in {handler}.':
    '{actor} 尝试关闭 {user} 在 {handler} 中的账号。',
  '{actor} closed an account in {handler} that had no owner.':
    '{actor} 关闭了 {handler} 中一个无主的账号。',
  '{actor} tried to close an account in {handler} that had no owner.':
    '{actor} 尝试关闭 {handler} 中一个无主的账号。',
  '{actor} performed the action {action}.': '{actor} 执行了操作 {action}。',
  '{actor} tried to perform the action {action}.': '{actor} 尝试执行操作 {action}。',

  // Its details
  'The cause was {cause}.': '起因是{cause}。',
  'The cause was {cause}, {source}.': '起因是{cause}（{source}）。',
  'the user’s creation': '该用户被创建',
  'a change to the user': '该用户被修改',
  'the user’s deletion': '该用户被删除',
  'the creation of an organization': '某个机构被创建',
  'a change to an organization': '某个机构被修改',
  'the deletion of an organization': '某个机构被删除',
  'a backfill': '回填',
  'a replay of leavers': '重放离职人员',
  'an operator’s push': '操作员的推送',
  'an operator’s link': '操作员的关联',
  'a review of the accounts': '账号审查',
  'a change to an organization above them': '其上级组织的变更',
  'which OneAccess sent': '由 OneAccess 发送',
  'which reconciliation made': '由对账产生',
  'which came from an import': '来自导入',
  'They had left, by being disabled or deleted.': '此人已离职（被禁用或删除）。',
  'They still worked here, but were not due this account.': '此人当时仍在职，但不应拥有此账号。',
  'The account’s id is {id}.': '账号 ID 为 {id}。',
  'It was for those who left since {time}.': '仅限 {time} 及之后离职的人。',
  'It was told to apply what it found.': '要求按结果执行更改。',
  'It was told only to report.': '仅要求生成报告。',
  'The limit on changes was overridden.': '已强制越过更改数量的上限。',
  'It was told to link even if the account looked like someone else’s, or the user’s linked account was open.':
    '要求强制关联，即使该账号看似属于他人，或该用户已关联的账号仍启用。',
  'The system could not be asked then, so the link was handed to the service, to check and then make or refuse.':
    '当时无法查询该系统，因此交由服务核对，再建立或拒绝此关联。',
  'These accounts were closed by name: {names}.': '按名称关闭了这些账号：{names}。',
  '{count} user was disabled.|{count} users were disabled.': '禁用了 {count} 名用户。',
  '{count} finding was left open.|{count} findings were left open.': '留下 {count} 处待处理。',
  'The request covered {count} delivery.|The request covered {count} deliveries in all.':
    '该请求共涉及 {count} 条投递。',
  'The reason given was “{reason}”.': '填写的原因是“{reason}”。',
  'Of the {held} held, {returned} had come back, and {closing} were to lose access.':
    '被拦截的 {held} 人中，{returned} 人已恢复，{closing} 人将失去权限。',
  'Events emptied: {events}. Refusals removed: {refusals}.':
    '清空了 {events} 个事件，移除了 {refusals} 条被拒绝的回调。',
  'Users imported: {imported}.': '导入了 {imported} 名用户。',
  'Organizations imported: {imported}.': '导入了 {imported} 个机构。',
  'More people left than the limit of {limit}.': '离职人数超过了 {limit} 人的上限。',
  'The backup was made on {time}.': '该备份创建于 {time}。',
  'The role is viewer, who may only look.': '角色为查看者，只能查看。',
  'The role is operator, who may also act.': '角色为操作员，可以执行操作。',
  'It is about {user}.': '涉及 {user}。',
  'The handler is {handler}.': '处理器为 {handler}。',
  'The answer was: {error}': '得到的答复：{error}',
  'It was cut off, or is still running.': '它被中断了，或仍在进行。',
};

export type Message = keyof typeof CHINESE;
