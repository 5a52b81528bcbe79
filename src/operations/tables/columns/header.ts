// What a column's header says that it holds.

/** The usual headers of a user's fields, besides the field's own name. */
export const USER_HEADERS = {
  username: words(`usernames accountname loginname samaccountname
    用户名 登录名 账号 帐号 账号名 帐号名 应用账号 登录账号 用户账号`),
  name: words('fullname realname employeename 姓名 员工姓名 用户姓名 真实姓名'),
  firstName: words('givenname'),
  lastName: words('surname familyname'),
  email: words(
    'mail emailaddress workemail 邮箱 邮件 邮箱地址 电子邮箱 电子邮件 工作邮箱 企业邮箱',
  ),
  mobile: words('mobilephone mobilenumber mobileno cellphone 手机 手机号 手机号码 移动电话'),
};

export const ORGANIZATION_HEADERS = {
  name: words('名称 机构名称 组织名称 部门名称'),
  code: words('编码 机构编码 组织编码 部门编码'),
};

/** These may mean something else, so they count only where no other column has the field. */
export const VAGUE_HEADERS = {
  username: words('account login'),
  name: words('displayname 显示名 显示名称 名字'),
  mobile: words('phone phonenumber 电话 电话号码 联系电话'),
};

/** Other words in brackets stay, since `Email [Manager]` is not the user's email. */
const HINT = /[([【](必填|选填|只读|required|optional|readonly|是\/否|y\/n|yes\/no)[)\]】]$/;

/** A header as it is compared: in any letter case and width, and without spaces, marks or a hint. */
export function headerKey(header: string): string {
  return header
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_*:?\p{Default_Ignorable_Code_Point}-]/gu, '')
    .replace(HINT, '');
}

/** Whether the column says who a row is, as a name or an email does. */
export function namesSomeone(header = ''): boolean {
  return [USER_HEADERS, VAGUE_HEADERS].flatMap(Object.entries).flat(2).includes(headerKey(header));
}

/**
 * It errs on the side of a password, since an old table may have `password_hash`. A date or a flag
 * about one, such as `pwdLastSet` or `mustChangePassword`, is judged as in a callback.
 */
export function holdsPasswords(header: string): boolean {
  const letters = headerKey(header).replace(/\P{L}/gu, '');
  if (/(lastset|changed|expire[sd]|expiry)(at|date|time)?$|^(must|force)change/.test(letters))
    return false;
  return /pass(wor[dt]|wd|phrase|code|hash)|pwd|psw|secret$|密[码碼]|口令|^(user)?(pass|pw|pin)$/.test(
    letters,
  );
}

export function words(list: string): string[] {
  return list.split(/\s+/);
}
