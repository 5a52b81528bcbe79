// The table on reused usernames in docs/protocol.md, and when an account passes to a later record.
import { isAboutHolder, isRehire, personOf } from '../../../src/records/directory/person.js';

const described = ({ username, name, mobile, email, firstName, lastName, ...attributes }: any) => ({
  ...{ username, name, mobile, email, firstName, lastName, attributes },
});
const WANG = {
  username: 'wang.wei',
  name: '王伟',
  mobile: '13800000001',
  email: 'wang@example.com',
  employeeNo: '0100',
};
const OTHER = { name: '汪伟', mobile: '13900000002', email: 'other@example.com' };
const { name, mobile, email } = OTHER;
const UNNUMBERED = { employeeNo: undefined };

describe('a create of a username that is in use', () => {
  it.each([
    ['nothing', {}, 'holder', 'holder'],
    ['the number and the email', { employeeNo: '2', email }, 'holder', 'holder'],
    ['the number and the mobile', { employeeNo: '2', mobile }, 'new', 'new'],
    ['the name and the mobile', { name, mobile }, 'new', 'new'],
    ['the name and the email', { name, email }, 'holder', 'holder'],
    ['the name, with no number', { ...UNNUMBERED, name }, 'holder', 'new'],
    ['the mobile, with no number', { ...UNNUMBERED, mobile }, 'holder', 'new'],
    ['the email, with no number', { ...UNNUMBERED, email }, 'holder', 'holder'],
    ['the email, with no mobile either', { ...UNNUMBERED, email, mobile: '' }, 'holder', 'new'],
    ['the mobile and the email, with no number', { ...UNNUMBERED, mobile, email }, 'holder', 'new'],
    ['the name and the email, with no number', { ...UNNUMBERED, name, email }, 'holder', 'new'],
    ['those two, with no mobile either', { ...UNNUMBERED, name, email, mobile: '' }, 'new', 'new'],
  ])('that differs in %s', (_, changes, ifActive, ifLeft) => {
    const who = (hasLeft) =>
      isAboutHolder(described({ ...WANG, ...changes }), described(WANG), hasLeft)
        ? 'holder'
        : 'new';
    expect([who(false), who(true)]).toEqual([ifActive, ifLeft]);
  });

  it.each([
    [{ name: '王 伟' }, { name: '王　伟\u200b' }, true],
    [{ name: 'Wang Wei' }, { name: 'ＷＡＮＧＷＥＩ' }, true],
    [{ email: 'Wang@Example.com ' }, { email: 'wang@example.com' }, true],
    [{ mobile: '+86-138 0000 0001' }, { mobile: '13800000001' }, true],
    [{ mobile: '0086 13800000001' }, { mobile: '（+86）13800000001' }, true],
    [{ mobile: '+44 (0)7700 900123' }, { mobile: '07700900123' }, true],
    [{ mobile: '+852 5123 4567' }, { mobile: '+853 5123 4567' }, false],
    [{ mobile: '13800000001' }, { mobile: '0001' }, false],
    [{ mobile: '无' }, { mobile: '13800000001' }, true],
    [{ employeeNo: '000417' }, { employee_no: 417 }, true],
    [{ EMPLOYEE_ID: 'E1' }, { employeeId: 'E2' }, false],
    [{ employeeNumber: '1' }, { employeeNumber: '2' }, false],
    [{ 工号: '１' }, { 工号: '2' }, false],
    [{ 工号: '1' }, { employeeNo: '2' }, true],
    [{ employeeNo: 'N/A' }, { employeeNo: '2' }, true],
    [{ employeeNo: '外包', name: 'A' }, { employeeNo: '外包', name: 'B' }, false],
    [{ employeeNo: '000', name: 'A' }, { employeeNo: '000', name: 'B' }, false],
    [{ firstName: '伟', lastName: '李' }, { firstName: '薇', lastName: '黎' }, false],
    [{ firstName: '伟', lastName: '李' }, { firstName: '伟' }, true],
  ])('takes %j and %j for one leaver: %s', (one, other, isSame) => {
    expect(isAboutHolder(described(one), described(other), true)).toBe(isSame);
    expect(isAboutHolder(described(other), described(one), true)).toBe(isSame);
  });
});

it.each([
  [undefined, '0100'],
  ['badge', 'B7'],
  ['email', 'wang@example.com'],
  ['OFF', null],
  ['title', null],
])('reads the person attribute %s as %s', (field, value) => {
  expect(personOf(described({ ...WANG, badge: 'B7', title: 'N/A' }), field)).toBe(value);
});

describe("a later record is a leaver's", () => {
  const leaver = { ...described(WANG), usernames: ['wang.wei'], person: '0100' };

  it.each([
    [{ employeeNo: '100' }, false],
    [{ employeeNo: '100', username: 'wang.wei' }, true],
    [{ employeeNo: '100', name: '王伟' }, true],
    [{ employeeNo: '100', email: WANG.email }, true],
    [{ employeeNo: '2', name: '王伟', mobile: WANG.mobile }, true],
    [{ ...WANG, ...UNNUMBERED, mobile }, false],
    [{ ...WANG, name, mobile }, false],
  ])('with %j: %s', (later, isSame) => {
    expect(isRehire(described(later), leaver)).toBe(isSame);
  });

  it('by the noted attribute and the username, once their record is gone', () => {
    const tombstone = { ...described({}), usernames: ['wang.wei'], person: '0100' };
    expect(isRehire(described(WANG), tombstone)).toBe(true);
    expect(isRehire(described({ ...WANG, username: 'wang' }), tombstone)).toBe(false);
    expect(isRehire(described({ ...WANG, employeeNo: '2' }), tombstone)).toBe(false);
  });
});
