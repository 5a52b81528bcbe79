// A made-up company: [code, name, parent's code] and [username, name, organization's code, more].

export const organizations = [
  ['HQ', 'Lantern Works 灯笼科技'],
  ['RD', 'R&D 研发中心', 'HQ'],
  ['RD-PLAT', 'Platform', 'RD'],
  ['RD-APP', 'Mobile Apps', 'RD'],
  ['SALES', 'Sales 销售部', 'HQ'],
  ['SALES-EU', 'Sales Europe', 'SALES'],
  ['FIN', 'Finance 财务部', 'HQ'],
];

export const users = [
  ['chen.jing', '陈静', 'HQ', { title: 'Managing director' }],
  ['li.wei', '李伟', 'RD', { title: 'Head of engineering', mobile: '+86 10 5550 0101' }],
  ['zhao.min', '赵敏', 'RD-PLAT', { title: 'Engineer', skills: ['Go', 'PostgreSQL'] }],
  ['amara.obi', 'Amara Obi', 'RD-PLAT', { title: 'Site reliability engineer' }],
  ['wang.fang', '王芳', 'RD-APP', { title: 'Designer' }],
  ['jonas.berg', 'Jonas Berg', 'RD-APP', { title: 'Intern' }],
  ['liu.yang', '刘洋', 'SALES', { title: 'Head of sales' }],
  ['ines.faria', 'Inês Faria', 'SALES-EU', { title: 'Account manager' }],
  ['tom.hale', 'Tom Hale', 'SALES-EU', { title: 'Account manager' }],
  ['sun.li', '孙丽', 'FIN', { title: 'Controller' }],
];

// What OneAccess has by the end of the demo. Inês Faria has left, and that callback was lost.
const STAYED = [...users, ['mei.tan', 'Mei Tan', 'LEGAL']].filter(
  ([username]) => !['jonas.berg', 'ines.faria'].includes(username),
);

export const inOneAccess = {
  accounts: STAYED.map(([username, name, code]) => ({
    id: username,
    account_name: username,
    name,
    disabled: username === 'tom.hale',
    org_id: username === 'zhao.min' ? 'RD-APP' : code,
  })),
  organizations: [...organizations, ['OPS-SG', 'Operations Singapore', 'OPS']].map(
    ([code, name, parent]) => ({ org_id: code, org_code: code, name, parent_id: parent }),
  ),
};
