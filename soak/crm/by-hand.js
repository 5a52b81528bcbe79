/** What the system's own administrator does behind the receiver's back. */
export function changeByHand({ system, company, random }) {
  const any = (condition) => {
    const accounts = system.accounts.filter(
      ({ owner, ...account }) => owner && condition(account, owner),
    );
    return accounts.length > 0 ? [accounts[random(accounts.length)]] : [];
  };
  for (const account of any(({ active }, owner) => active && company.isDue(owner)))
    system.setOpen(Object.assign(account, { wasLockedByHand: true }), false);
  for (const account of any(({ active }, owner) => !active && !owner.id))
    system.setOpen(Object.assign(account, { isReopenedByHand: true }), true);
  for (const account of any(({ active }) => active))
    account.groups = [...new Set([...account.groups.slice(1), 'Administrators'])];
  const orphan = system.add(`guest${system.accounts.length}`);
  system.setOpen(Object.assign(orphan, { email: null }), true);
}
