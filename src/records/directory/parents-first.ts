/** Level by level from the roots. Whatever is in a cycle, or below one, is left out. */
export function parentsFirst<Item extends { id: string; parentId?: string | null }>(
  items: readonly Item[],
): Item[] {
  const children = new Map(items.map(({ id }) => [id, [] as Item[]]));
  const ordered: Item[] = [];
  for (const item of items) (children.get(item.parentId ?? '') ?? ordered).push(item);
  // The loop also visits what it appends.
  for (const { id } of ordered) for (const child of children.get(id) ?? []) ordered.push(child);
  return ordered;
}
