interface Link {
  id: string;
  parentId?: string | null;
}

/** Level by level from the roots. Whatever is in a cycle, or below one, is left out. */
export function parentsFirst<Item>(items: readonly Item[], linkOf: (item: Item) => Link): Item[] {
  const children = new Map(items.map((item) => [linkOf(item).id, [] as Item[]]));
  const ordered: Item[] = [];
  for (const item of items) (children.get(linkOf(item).parentId ?? '') ?? ordered).push(item);
  // The loop also visits what it appends.
  for (const item of ordered)
    for (const child of children.get(linkOf(item).id) ?? []) ordered.push(child);
  return ordered;
}
