import type { DataSource } from 'typeorm';

/** For a query whose SQL differs between the two databases. */
export function isPostgres({ options }: DataSource): boolean {
  return options.type === 'postgres';
}
