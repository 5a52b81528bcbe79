import { hash } from 'node:crypto';
import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A `viewer` reads everything. An `operator` may also act. */
export const ROLES = ['viewer', 'operator'] as const;
export type Role = (typeof ROLES)[number];

/** A token is long and random, so a plain hash is enough, and can be looked up. */
export function hashOfToken(token: string): string {
  return hash('sha256', token);
}

@Entity('oneaccess_operators')
export class OperatorEntity {
  @PrimaryColumn('text')
  name!: string;

  @Column('text')
  role!: Role;

  @Column('text', { name: 'token_hash' })
  tokenHash!: string;

  /** The user with whose leaving the token stops working. */
  @Column('text', { name: 'user_id', nullable: true })
  userId!: string | null;

  @Column('text', { name: 'added_at' })
  addedAt!: string;

  /** To the minute. */
  @Column('text', { name: 'last_seen_at', nullable: true })
  lastSeenAt!: string | null;
}
